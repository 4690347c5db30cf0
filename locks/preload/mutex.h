/* All that can be done to a mutex of any kind, in any state. The fast paths are in entry.c. Each
 * function returns what its pthread counterpart does. */
#ifndef LOCKS_PRELOAD_MUTEX_H
#define LOCKS_PRELOAD_MUTEX_H

#include "locks/preload/preload.h"

#include <pthread.h>

/* How long a caller will wait, for a mutex or on a condition variable. */
struct patience {
    enum { WAIT_FOR_EVER, WAIT_NEVER, WAIT_UNTIL, WAIT_UNTIL_ON_CLOCK } wait;
    clockid_t clock; /* for WAIT_UNTIL: CLOCK_REALTIME, which a condition variable may overrule */
    const struct timespec *deadline;
};

static inline bool patience_has_valid_clock(const struct patience *patience)
{
    return patience->clock == CLOCK_REALTIME || patience->clock == CLOCK_MONOTONIC;
}

static inline bool patience_has_valid_deadline(const struct patience *patience)
{
    return !patience->deadline || (unsigned long)patience->deadline->tv_nsec < 1000000000;
}

/* `caller` is an address in the code that wants the mutex, or 0. */
int program_mutex_lock(pthread_mutex_t *mutex, const struct patience *patience, uintptr_t caller);
int program_mutex_unlock(pthread_mutex_t *mutex);
int program_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes);
int program_mutex_destroy(pthread_mutex_t *mutex);

/* Counts an acquisition of a lock that stays glibc's if `result` is 0, and returns `result`. */
int count_left(int result);

#endif
