/* The C library's mutex with priority inheritance: `futex-pi` behind the pthread interface. */
#include "locks/sync/futex.h"
#include "locks/system/posix_mutex.h"

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    return posix_mutex_init(lock, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_INHERIT);
}

const struct ls_lock_ops lock_pthread_pi = {
    .name = "pthread-pi",
    .family = "system",
    .summary = "the C library's mutex with priority inheritance",
    .source = "POSIX threads",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_INHERITS_PRIORITY | LS_FREE_AFTER_RELEASE,
    .unavailable = futex_pi_unavailable,
    .init = init,
    POSIX_MUTEX_OPERATIONS,
};
