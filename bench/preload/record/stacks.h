/* Call stacks, cheap enough to take at every wait.
 *
 * Unwinding takes microseconds. So a thread remembers where on its stack each return address lay.
 * If the same addresses lie there again, it is the same stack. */
#ifndef BENCH_PRELOAD_RECORD_STACKS_H
#define BENCH_PRELOAD_RECORD_STACKS_H

#include "bench/preload/record/ledger.h"

/* Where the program called this library: the return address, and any address in our own frames
 * that is the same whenever the stack is. */
struct call_site {
    uintptr_t caller, frame;
};

enum { MEMO_SETS = 32, MEMO_WAYS = 8, MEMOS = MEMO_SETS * MEMO_WAYS };

struct memo {
    uint32_t stack, depth;
    struct return_slot {
        uint32_t offset;          /* from the call site's frame */
        uint32_t content;         /* its lower half */
    } slots[RECORDED_FRAMES - 1]; /* one for each frame but the first */
};

/* A thread's own. With `sites` zeroed, it remembers nothing. */
struct memos {
    uint64_t paid_until_ns; /* unwinding is rationed by time */
    uint64_t unloadings;    /* when the memos were true; modules.h */
    uint32_t count;         /* of the memos ever made; the newest replaces the oldest */
    uint8_t next_way[MEMO_SETS];
    struct memo_site {
        struct call_site site;
        uint32_t serial; /* of its memo */
    } sites[MEMO_SETS][MEMO_WAYS];
    struct memo all[MEMOS];
};

#define THIS_FRAME ((uintptr_t)__builtin_frame_address(0))

/* The number of the current stack. Unless it is `needed`, it is 0 when that would cost too much.
 * `memos` may be NULL. */
uint32_t stack_now(struct memos *memos, struct call_site site, bool needed);
/* `release`, which may be 0, with the frame of `caller` in front. */
uint32_t stack_spliced(uintptr_t caller, uint32_t release);
/* Call it during a release, for the stack that took the lock at `site`. */
void stack_learn_wrappers(struct memos *memos, struct call_site site, uint32_t stack);

#endif
