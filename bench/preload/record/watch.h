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
/* The highest of those bits says that a try has failed, and that its thread may be waiting. */
#define WAS_TRIED (UINT64_C(1) << (WAITER_BITS - 1))

static FAST_PATH _Atomic uint64_t *waiting_of(struct any_lock lock, struct recorded_lock *record)
{
    return tag_of(lock) ? spare_word_of(lock) : &record->waiting;
}

static FAST_PATH uint64_t waiters_in(uint64_t waiting)
{
    return waiting & (WAS_TRIED - 1);
}

/* Any other lock that goes by its address is left to the slow path, so that a mutex's release calls
 * nothing and need save no registers. */
static FAST_PATH bool is_awaited(struct any_lock lock)
{
    const uint64_t bits = 2 * WAS_TRIED - 1;
    if (lock.type != TYPE_SPINLOCK)
        return !tag_of(lock) || RELAXED(*spare_word_of(lock)) & bits;
    return RELAXED(lock_at(identity_lock(identity_known(lock)))->waiting) & bits;
}

static FAST_PATH struct pace *pace_of(lock_identity identity)
{
    return &watcher_in(current.area)->paces[identity_origin(identity)];
}

static FAST_PATH uint64_t *count_of(struct any_lock lock, lock_identity identity)
{
    return &current.area->acquisitions[identity_lock(identity) + (lock.type == TYPE_READER)];
}

/* Whether an acquisition needs only to be counted. The thread must have an area. */
static FAST_PATH bool is_routine(struct any_lock lock, lock_identity identity)
{
    return LIKELY(pace_of(identity)->routine) && LIKELY(*count_of(lock, identity));
}

static FAST_PATH void count_routine(struct any_lock lock, lock_identity identity, uintptr_t caller)
{
    struct pace *pace = pace_of(identity);
    uint64_t *count = count_of(lock, identity);
    pace->routine--;
    pace->caller = caller;
    ++*count;
}

/* These return what glibc does. A `failure` is that of a try which the caller has just made, and
 * has counted as a routine acquisition. */
int watch_acquire(struct any_lock lock, const struct patience *patience, uintptr_t caller,
                  int failure);
int watch_release(struct any_lock lock, uintptr_t caller);
int watch_condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                         const struct patience *patience, uintptr_t caller);
int watch_signal(pthread_cond_t *condition, bool wakes_all);
void watch_yield(void);

#endif
