/* The C library's default mutex: what most programs use, and so the usual baseline. In glibc it is
 * `futex-tristate` behind a test of the mutex's kind, with a record of its owner. */
#include "locks/system/posix_mutex.h"

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    return pthread_mutex_init((pthread_mutex_t *)lock, NULL);
}

const struct ls_lock_ops lock_pthread_mutex = {
    .name = "pthread-mutex",
    .family = "system",
    .summary = "the C library's default mutex",
    .source = "POSIX threads",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .init = init,
    POSIX_MUTEX_OPERATIONS,
};
