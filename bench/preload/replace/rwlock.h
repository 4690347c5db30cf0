/* All that can be done to a reader-writer lock of any kind, in any state. The fast paths are in
 * rw_entry.c. Each function returns what its pthread counterpart does. */
#ifndef BENCH_PRELOAD_REPLACE_RWLOCK_H
#define BENCH_PRELOAD_REPLACE_RWLOCK_H

#include "bench/preload/glibc.h"
#include "bench/preload/replace/rw_hold.h"

int program_rwlock_lock(pthread_rwlock_t *rwlock, enum rw_mode mode,
                        const struct patience *patience);
/* The same for a lock that is known to stay glibc's. */
int program_rwlock_lock_left(pthread_rwlock_t *rwlock, enum rw_mode mode,
                             const struct patience *patience);
int program_rwlock_unlock(pthread_rwlock_t *rwlock);

#endif
