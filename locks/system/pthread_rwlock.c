/* The C library's reader-writer lock, as it comes. In glibc that prefers readers, so writers can
 * starve. glibc knows the writer by its thread ID, so no other thread may release for it. */
#include "locks/algorithm.h"

#include <pthread.h>

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    return pthread_rwlock_init((pthread_rwlock_t *)lock, NULL);
}

static void destroy(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    pthread_rwlock_destroy((pthread_rwlock_t *)lock);
}

static void acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    pthread_rwlock_wrlock((pthread_rwlock_t *)lock);
}

static void release(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    pthread_rwlock_unlock((pthread_rwlock_t *)lock);
}

static bool try_acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    return pthread_rwlock_trywrlock((pthread_rwlock_t *)lock) == 0;
}

static void acquire_shared(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    pthread_rwlock_rdlock((pthread_rwlock_t *)lock);
}

const struct ls_lock_ops lock_pthread_rwlock = {
    .name = "pthread-rwlock",
    .family = "system",
    .summary = "the C library's reader-writer lock",
    .source = "POSIX threads",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE,
    LOCK_STATE(pthread_rwlock_t),
    .init = init,
    .destroy = destroy,
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
    .acquire_shared = acquire_shared,
    .release_shared = release,
};
