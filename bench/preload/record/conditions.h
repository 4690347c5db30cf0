/* When the threads that wait on a condition variable were woken.
 *
 * glibc takes the mutex back inside the wait, where the profiler cannot see it. So signals leave
 * their times in a queue, and each returning thread takes the oldest. It may get another thread's
 * time, which leaves the sum as it is. Nothing here takes a lock or touches the condition variable:
 * a signal handler may signal, and a woken thread may destroy it. */
#ifndef BENCH_PRELOAD_RECORD_CONDITIONS_H
#define BENCH_PRELOAD_RECORD_CONDITIONS_H

#include "bench/preload/preload.h"

#include <pthread.h>

struct wakings;

/* Counts the caller as asleep. Returns NULL if there is no room. */
struct wakings *condition_enter(const pthread_cond_t *condition, const pthread_mutex_t *mutex);
/* Returns when a signal woke the caller, which entered at `entered_ns`, or else 0. */
uint64_t condition_leave(struct wakings *wakings, uint64_t entered_ns, bool was_signalled);
/* Notes a signal or a broadcast. Returns the address of the woken threads' mutex, or 0. */
uintptr_t condition_wake(const pthread_cond_t *condition, bool wakes_all);

#endif
