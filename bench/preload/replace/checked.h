/* What a recursive or error-checking mutex does besides taking and releasing the lock behind it.
 * Only its owner touches the count. */
#ifndef BENCH_PRELOAD_REPLACE_CHECKED_H
#define BENCH_PRELOAD_REPLACE_CHECKED_H

#include "bench/preload/glibc.h"
#include "bench/preload/replace/adopted.h"

/* `self` must be of this generation. As under glibc, the child of a fork owns nothing. */
static FAST_PATH bool is_owner(const struct locker *self, const struct adopted *mutex)
{
    return RELAXED(mutex->owner) == self->id;
}

/* Call it once the lock is taken, for a mutex of any kind. */
static FAST_PATH void checked_begin(struct adopted *mutex)
{
    if (type_of(mutex) == PTHREAD_MUTEX_RECURSIVE)
        atomic_store_explicit(&mutex->count, 1, memory_order_relaxed);
}

/* The answer to an owner that locks again. */
static FAST_PATH int checked_lock_again(struct locker *self, struct adopted *mutex,
                                        const struct patience *patience)
{
    if (type_of(mutex) == PTHREAD_MUTEX_ERRORCHECK)
        return patience->wait == WAIT_NEVER ? EBUSY : EDEADLK;
    uint32_t count = RELAXED(mutex->count);
    if (count == UINT32_MAX)
        return EAGAIN;
    atomic_store_explicit(&mutex->count, count + 1, memory_order_relaxed);
    self->counts->replaced++;
    return 0;
}

/* Counts an unlock by the owner. After false the lock must be released, and it stays false. */
static FAST_PATH bool checked_stays_locked(struct adopted *mutex)
{
    if (type_of(mutex) != PTHREAD_MUTEX_RECURSIVE)
        return false;
    uint32_t count = RELAXED(mutex->count);
    atomic_store_explicit(&mutex->count, count ? count - 1 : 0, memory_order_relaxed);
    return count > 1;
}

#endif
