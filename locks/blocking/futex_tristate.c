/* A futex lock with three states: free, held, and held with possible sleepers.
 *
 * A release clears the mark as it wakes one sleeper. Unlike in `futex`, further releases therefore
 * stay out of the kernel until that thread has run and marked the word again. Newcomers overtake
 * sleepers, so it is unfair. The steps are in sync/mutex.h. */
#include "locks/blocking/tristate.h"

static void acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    mutex_acquire((struct mutex *)lock);
}

const struct ls_lock_ops lock_futex_tristate = {
    .name = "futex-tristate",
    .family = "blocking",
    .summary = "one word: free, held, or held with sleepers",
    .source = "Drepper, Futexes Are Tricky, 2011",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct mutex),
    .acquire = acquire,
    .release = tristate_release,
    .try_acquire = tristate_try_acquire,
};
