/* All that can be done to a mutex of any kind, in any state. The fast paths are in entry.c. Each
 * function returns what its pthread counterpart does. */
#ifndef BENCH_PRELOAD_REPLACE_MUTEX_H
#define BENCH_PRELOAD_REPLACE_MUTEX_H

#include "bench/preload/glibc.h"

/* `caller` is an address in the code that wants the mutex, or 0. */
int program_mutex_lock(pthread_mutex_t *mutex, const struct patience *patience, uintptr_t caller);
int program_mutex_unlock(pthread_mutex_t *mutex);
int program_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes);
int program_mutex_destroy(pthread_mutex_t *mutex);

/* Counts an acquisition of a lock that stays glibc's if `result` is 0, and returns `result`. */
int count_left(int result, bool was_contended);

#endif
