/* From a copy of a thread's stack to the places of its calls. */
#ifndef BENCH_PROFILE_SAMPLE_UNWIND_H
#define BENCH_PROFILE_SAMPLE_UNWIND_H

#include "bench/profile/sample/space.h"

enum { TRACE_DEPTH = 24, STACK_COPY_WORDS = 3072 };

struct snapshot {
    uint64_t pc, sp;
    uint64_t fp, link; /* 0 if unknown, as they are of a thread that was not stopped */
    size_t word_count;
    uint64_t words[STACK_COPY_WORDS];
};

struct trace {
    size_t depth;
    struct place places[TRACE_DEPTH]; /* innermost first; a caller's lies within its call */
    uint64_t addresses[TRACE_DEPTH];  /* the same, in the process */
    bool lacks_registers;             /* it would go further if the thread were stopped */
};

void snapshot_copy_stack(struct snapshot *snapshot, struct task task);
struct trace unwind(const struct snapshot *snapshot, const struct space *space);

/* A library's entry point often ends by jumping to a function that has no name, and so is on no
 * stack. This returns where the call at `call` led, by way of the procedure linkage table. */
struct place unwind_callee(struct task task, const struct space *space, uint64_t call);

#endif
