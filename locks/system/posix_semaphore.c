/* The C library's semaphore, starting at 1. */
#include "locks/algorithm.h"

#include <errno.h>
#include <semaphore.h>

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    return sem_init((sem_t *)lock, 0, 1) == 0 ? 0 : errno;
}

static void destroy(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    sem_destroy((sem_t *)lock);
}

static void acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    while (sem_wait((sem_t *)lock) != 0)
        continue; /* a signal ended the wait */
}

static void release(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    sem_post((sem_t *)lock);
}

static bool try_acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    return sem_trywait((sem_t *)lock) == 0;
}

const struct ls_lock_ops lock_posix_semaphore = {
    .name = "posix-semaphore",
    .family = "system",
    .summary = "the C library's semaphore, as a binary one",
    .source = "POSIX semaphores",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES | LS_FOREIGN_CODE,
    LOCK_STATE(sem_t),
    .init = init,
    .destroy = destroy,
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
