/* Test-and-test-and-set: after a failed swap, only read the word until it looks free.
 *
 * Waiters spin in their own caches and leave the holder alone. Each release still sets off a
 * stampede, in which all of them fetch the line and swap, and all but one lose. Unfair. The loop is
 * word_acquire, which also guards other locks. */
#include "locks/spin/word.h"

const struct ls_lock_ops lock_ttas = {
    .name = "ttas",
    .family = "spin",
    .summary = "test-and-set that waits by reading",
    .source = "Rudolph and Segall, Dynamic Decentralized Cache Schemes for MIMD Parallel "
              "Processors, 1984",
    .fairness = LS_UNFAIR,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct word),
    .acquire = word_acquire,
    .release = word_release,
    .try_acquire = word_try_acquire,
};
