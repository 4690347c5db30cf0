/* Compare-and-swap: set the word to 1 if it is 0, until that succeeds.
 *
 * A failed attempt changes nothing, but most processors fetch the cache line for writing all the
 * same. It therefore behaves like `tas`: cheap alone, costly in a crowd, and unfair. */
#include "locks/spin/word.h"

static bool take(struct ls_lock *lock)
{
    uint32_t expected = 0;
    return atomic_compare_exchange_weak_explicit(word_of(lock), &expected, 1, memory_order_acquire,
                                                 memory_order_relaxed);
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    if (!take(lock))
        word_retry(lock, self, take);
}

const struct ls_lock_ops lock_cas = {
    .name = "cas",
    .family = "spin",
    .summary = "compare-and-swap in a loop",
    .source = "Arpaci-Dusseau and Arpaci-Dusseau, Operating Systems: Three Easy Pieces, chapter 28",
    .fairness = LS_UNFAIR,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct word),
    .acquire = acquire,
    .release = word_release,
    .try_acquire = word_try_acquire,
};
