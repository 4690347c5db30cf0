/* The two-phase lock: spin in the hope that the holder is nearly done, then give up and sleep.
 *
 * A short wait costs no system call, and a long one wastes no more CPU time than the spin. The
 * second phase is `futex-tristate`. Spinners overtake sleepers, so it is unfair. */
#include "locks/blocking/tristate.h"
#include "locks/sync/spin.h"

enum { SPIN };
static const struct ls_setting settings[] = {[SPIN] = SPIN_SETTING(5000), {0}};

SLOW_PATH static void spin_then_sleep(struct mutex *mutex, const struct ls_thread *self)
{
    struct spin_budget budget = {.ns = self->config->settings[SPIN]};
    while (spin_within(&budget, self))
        if (atomic_load_explicit(&mutex->word, memory_order_relaxed) == MUTEX_FREE &&
            mutex_try_acquire(mutex))
            return;
    mutex_sleep_until_acquired(mutex);
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct mutex *mutex = (struct mutex *)lock;
    if (!mutex_try_acquire(mutex))
        spin_then_sleep(mutex, self);
}

const struct ls_lock_ops lock_two_phase = {
    .name = "two-phase",
    .family = "blocking",
    .summary = "spins for a set time, then sleeps on a futex",
    .source = "Ousterhout, Scheduling Techniques for Concurrent Systems, 1982",
    .fairness = LS_UNFAIR,
    .waiting = LS_SPINS_THEN_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .settings = settings,
    LOCK_STATE(struct mutex),
    .acquire = acquire,
    .release = tristate_release,
    .try_acquire = tristate_try_acquire,
};
