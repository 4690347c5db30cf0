/* Telling what happened in a run, in words. While it is off, it costs one test. */
#ifndef BENCH_CHECK_EXPLORE_TRACE_H
#define BENCH_CHECK_EXPLORE_TRACE_H

#include "bench/check/explore/machine.h"

/* Where the steps go; NULL while it is off. */
extern struct check_trace *trace_target;

static inline bool trace_is_on(void)
{
    return trace_target != NULL;
}

void trace_start(struct check_trace *trace);
void trace_finish(void);

enum telling {
    TELL_ALWAYS,
    TELL_ONCE,   /* not if the thread has only been repeating itself since it last said so */
    TELL_EARLIER /* the thread has gone on since this step */
};

__attribute__((format(printf, 4, 5))) void trace_step(const struct thread *thread, uintptr_t caller,
                                                      enum telling telling, const char *format,
                                                      ...);

/* Tells of an atomic operation of the running thread, on a variable whose value was `latest`. */
void trace_access(const struct access *access, struct effect effect, uint64_t latest);

/* A step of the running thread, at its latest call. */
#define trace_add(...) trace_aside(machine.running, machine.running->caller, __VA_ARGS__)
/* Likewise, but with TELL_ONCE. */
#define trace_repeat(...)                                                                          \
    (trace_is_on() ? trace_step(machine.running, machine.running->caller, TELL_ONCE, __VA_ARGS__)  \
                   : (void)0)
/* A step of any thread. `caller` is 0 outside the lock's code. */
#define trace_aside(thread, caller, ...)                                                           \
    (trace_is_on() ? trace_step(thread, caller, TELL_ALWAYS, __VA_ARGS__) : (void)0)

/* Good until the end of the full expression that made it. */
struct name {
    char text[48];
};

struct name trace_thread(const struct thread *thread); /* T0 */
struct name trace_place(uintptr_t address);            /* T0.node2+8 */
struct name trace_value(uint64_t value);               /* 3, 0x80000001, &T0.node2 */
const char *trace_order(memory_order order);

#endif
