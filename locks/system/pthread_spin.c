/* The C library's spin lock: in glibc, a test-and-test-and-set lock. */
#include "locks/algorithm.h"

#include <pthread.h>

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    return pthread_spin_init((pthread_spinlock_t *)lock, PTHREAD_PROCESS_PRIVATE);
}

static void destroy(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    pthread_spin_destroy((pthread_spinlock_t *)lock);
}

static void acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    pthread_spin_lock((pthread_spinlock_t *)lock);
}

static void release(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    pthread_spin_unlock((pthread_spinlock_t *)lock);
}

static bool try_acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    return pthread_spin_trylock((pthread_spinlock_t *)lock) == 0;
}

const struct ls_lock_ops lock_pthread_spin = {
    .name = "pthread-spin",
    .family = "system",
    .summary = "the C library's spin lock",
    .source = "POSIX threads",
    .fairness = LS_UNFAIR,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(pthread_spinlock_t),
    .init = init,
    .destroy = destroy,
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
