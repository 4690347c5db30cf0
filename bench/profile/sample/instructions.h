/* The little that the sampler reads from machine code. Both decoders are built everywhere. */
#ifndef BENCH_PROFILE_SAMPLE_INSTRUCTIONS_H
#define BENCH_PROFILE_SAMPLE_INSTRUCTIONS_H

#include <stdbool.h>
#include <stdint.h>

struct registers {
    uint64_t general[32]; /* numbered as instructions number them */
    uint64_t pc;
};

enum { CODE_REACH = 16 };

/* The bytes on both sides of an address, which is that of bytes[CODE_REACH]. */
struct code {
    uint8_t bytes[2 * CODE_REACH];
};

/* Where a call or a stub leads: to `address`, or to the pointer that is stored there. */
struct jump {
    uint64_t address; /* 0 if the code is neither */
    bool is_indirect;
};

struct instruction_set {
    unsigned stack_pointer, frame_pointer; /* in `general` */
    unsigned dwarf_stack_pointer, dwarf_frame_pointer;
    int link_register; /* -1 if a call pushes its return address */
    /* Whether the thread is at a spin-wait hint, or in a loop that only tests one word. */
    bool (*spins)(const struct code *code);
    /* The operand of the atomic instruction that has just run, or 0. */
    uint64_t (*atomic_operand)(const struct code *code, const struct registers *registers);
    struct jump (*call_before)(const struct code *code, uint64_t address);
    /* Decodes an entry of the procedure linkage table. */
    struct jump (*stub_at)(const struct code *code, uint64_t address);
};

extern const struct instruction_set instructions_x86_64, instructions_aarch64;
/* That of this machine, or NULL if it is neither. */
extern const struct instruction_set *const instructions_here;

#endif
