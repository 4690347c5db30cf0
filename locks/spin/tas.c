/* Test-and-set: swap a 1 into the word until a 0 comes out.
 *
 * Nothing is cheaper without contention: one atomic instruction in, one store out. But every
 * attempt is a write, so waiters pull the cache line from each other and from the holder, whose
 * release queues behind them. Whoever has the line wins, and a waiter can starve. */
#include "locks/spin/word.h"

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    if (!word_take(lock))
        word_retry(lock, self, word_take);
}

const struct ls_lock_ops lock_tas = {
    .name = "tas",
    .family = "spin",
    .summary = "test-and-set in a loop",
    .source = "Anderson, The Performance of Spin Lock Alternatives for Shared-Memory "
              "Multiprocessors, 1990",
    .fairness = LS_UNFAIR,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct word),
    .acquire = acquire,
    .release = word_release,
    .try_acquire = word_try_acquire,
};
