/* glibc's adaptive mutex: before it sleeps, it spins for up to twice as many turns as recent
 * acquisitions took, and at most glibc.pthread.mutex_spin_count (100 unless tuned). */
#include "locks/system/posix_mutex.h"

#ifdef __GLIBC__
enum { ADAPTIVE = PTHREAD_MUTEX_ADAPTIVE_NP };
#else
enum { ADAPTIVE = -1 };
#endif

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    return posix_mutex_init(lock, ADAPTIVE, PTHREAD_PRIO_NONE);
}

static const char *unavailable(void)
{
    return ADAPTIVE < 0 ? "only glibc has adaptive mutexes" : NULL;
}

const struct ls_lock_ops lock_pthread_adaptive = {
    .name = "pthread-adaptive",
    .family = "system",
    .summary = "glibc's mutex that spins briefly before it sleeps",
    .source = "glibc",
    .fairness = LS_UNFAIR,
    .waiting = LS_SPINS_THEN_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .unavailable = unavailable,
    .init = init,
    POSIX_MUTEX_OPERATIONS,
};
