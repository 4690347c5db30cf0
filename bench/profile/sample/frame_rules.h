/* How to get from a function's frame to its caller's, from the call frame information of an ELF
 * file. A build without libdw has none. */
#ifndef BENCH_PROFILE_SAMPLE_FRAME_RULES_H
#define BENCH_PROFILE_SAMPLE_FRAME_RULES_H

#include <stdbool.h>
#include <stdint.h>

/* The offsets of saved registers are from the frame's base, which is the caller's stack pointer. */
struct frame_rule {
    bool is_outermost;
    bool is_based_on_fp; /* or else on the stack pointer */
    int64_t base_offset;
    bool saves_fp, saves_return;
    int64_t fp_offset, return_offset;
};

struct frame_rules;

struct frame_rules *frame_rules_open(const char *path);
void frame_rules_close(struct frame_rules *rules);
/* False if the file has no rule for the address, or one of another form. */
bool frame_rules_find(struct frame_rules *rules, uint64_t address, struct frame_rule *rule);

#endif
