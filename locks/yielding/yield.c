/* Test-and-set that gives up the CPU after each failure.
 *
 * A preempted holder gets to run again without every waiter first spinning away its time slice.
 * But waiters stay runnable: each costs a context switch per round, or a whole CPU if it has one to
 * itself. Unfair. */
#include "locks/spin/word.h"

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    if (word_take(lock))
        return;
    do
        sched_yield();
    while (!word_try_acquire(lock, self));
}

const struct ls_lock_ops lock_yield = {
    .name = "yield",
    .family = "yielding",
    .summary = "test-and-set that yields the CPU after each failure",
    .source = "Arpaci-Dusseau and Arpaci-Dusseau, Operating Systems: Three Easy Pieces, chapter 28",
    .fairness = LS_UNFAIR,
    .waiting = LS_YIELDS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct word),
    .acquire = acquire,
    .release = word_release,
    .try_acquire = word_try_acquire,
};
