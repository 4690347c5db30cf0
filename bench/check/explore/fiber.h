/* Coroutines: the threads of the simulated machine all run on one real thread. */
#ifndef BENCH_CHECK_EXPLORE_FIBER_H
#define BENCH_CHECK_EXPLORE_FIBER_H

#include <stddef.h>

#if defined(__x86_64__) || defined(__aarch64__)
struct fiber {
    void *stack_pointer;
};
#else
#define FIBER_USES_UCONTEXT 1
#include <ucontext.h>
struct fiber {
    ucontext_t context;
};
#endif

/* The first switch to `fiber` calls `entry`, which must not return. */
void fiber_prepare(struct fiber *fiber, char *stack, size_t size, void (*entry)(void));
/* Returns when another fiber switches to `from`, which needs no preparing. */
void fiber_switch(struct fiber *from, struct fiber *to);

#endif
