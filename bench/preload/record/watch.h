/* Acquisitions and releases that get a close look. The routine ones stay in entry.c.
 *
 * Every wait is timed, and put down to the stack that waited. A lock also sums the waiting that has
 * gone by, and the holder that takes the sum over a threshold is blamed for all of it. That finds
 * each holder in proportion to the waiting that it causes, a waiter's time to wake included.
 *
 * Holds, and the gaps after them, are timed for a random sample, each with the number of
 * acquisitions that it stands for (Horvitz and Thompson, "A Generalization of Sampling Without
 * Replacement From a Finite Universe", 1952). That would miss a rare, long hold. So a thread that
 * has kept others waiting stays alert for a while, and times every long hold that is waited for. */
#ifndef BENCH_PRELOAD_RECORD_WATCH_H
#define BENCH_PRELOAD_RECORD_WATCH_H

#include "bench/preload/record/identity.h"

/* A lock's `waiting` word has the number of waiters in its low bits. Above are the nanoseconds of
 * waiting that nobody has been blamed for, less the time now for each waiter. */
#define WAITER_BITS 16

static FAST_PATH _Atomic uint64_t *waiting_of(struct any_lock lock, struct recorded_lock *record)
{
    return tag_of(lock) ? spare_word_of(lock) : &record->waiting;
}

static FAST_PATH uint64_t waiters_in(uint64_t waiting)
{
    return waiting & ((1U << WAITER_BITS) - 1);
}

/* These return what glibc does. A `failure` is that of a try which the caller has just made, and
 * has counted as a routine acquisition. */
int watch_acquire(struct any_lock lock, const struct patience *patience, uintptr_t caller,
                  int failure);
int watch_release(struct any_lock lock, uintptr_t caller);
int watch_condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                         const struct patience *patience, uintptr_t caller);

void watch_yield(void);

#endif
