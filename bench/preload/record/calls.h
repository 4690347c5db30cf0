/* glibc's three types of lock behind one set of calls. With a constant type, each of the inline
 * ones comes down to glibc's function. */
#ifndef BENCH_PRELOAD_RECORD_CALLS_H
#define BENCH_PRELOAD_RECORD_CALLS_H

#include "bench/preload/glibc.h"
#include "bench/preload/record/recording.h"

enum lock_type { TYPE_MUTEX, TYPE_SPINLOCK, TYPE_WRITER, TYPE_READER };

/* Two words, so it travels in registers. */
struct any_lock {
    union {
        pthread_mutex_t *mutex;
        pthread_spinlock_t *spinlock;
        pthread_rwlock_t *rwlock;
        uintptr_t address;
    };
    enum lock_type type;
};

/* Bits of a mutex's kind, above the type that pthread.h names. */
enum { MUTEX_TYPE = 3, MUTEX_ROBUST = 16, MUTEX_PRIORITY = 32 | 64, MUTEX_PROCESS_SHARED = 128 };

static FAST_PATH int mutex_flags(const pthread_mutex_t *mutex)
{
    return __atomic_load_n(&mutex->__data.__kind, __ATOMIC_RELAXED);
}

/* These need glibc's functions to have been found. */

static FAST_PATH int any_try(struct any_lock lock)
{
    return lock.type == TYPE_MUTEX      ? glibc_functions.mutex_trylock(lock.mutex)
           : lock.type == TYPE_SPINLOCK ? glibc_functions.spin_trylock(lock.spinlock)
           : lock.type == TYPE_WRITER   ? glibc_functions.rwlock_trywrlock(lock.rwlock)
                                        : glibc_functions.rwlock_tryrdlock(lock.rwlock);
}

static FAST_PATH int any_release(const struct glibc *functions, struct any_lock lock)
{
    return lock.type == TYPE_MUTEX      ? functions->mutex_unlock(lock.mutex)
           : lock.type == TYPE_SPINLOCK ? functions->spin_unlock(lock.spinlock)
                                        : functions->rwlock_unlock(lock.rwlock);
}

int any_acquire(struct any_lock lock, const struct patience *patience);
/* Works like any_acquire, but returns EBUSY where that would wait. */
int any_acquire_if_free(struct any_lock lock, const struct patience *patience);

enum lock_kind any_kind(struct any_lock lock);
/* Tells the holder whether the lock is a recursive mutex that it holds more than once. */
bool any_is_reentered(struct any_lock lock);

#endif
