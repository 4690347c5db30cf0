/* Peterson's lock for two threads: say that you want it, then offer to wait. If both want it, the
 * one who offered last waits, which makes it first come, first served.
 *
 * Each thread stores its own flag and then loads the other's, and at least one of them must see
 * the other's store. Only sequential consistency promises that, and it costs as much as the atomic
 * instruction that the algorithm set out to avoid. */
#include "locks/load-store/peterson.h"

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    peterson_acquire((struct peterson *)lock, self, memory_order_seq_cst);
}

/* Withdraws instead of waiting, which to the other thread looks like a release. */
static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct peterson *peterson = (struct peterson *)lock;
    peterson_announce(peterson, self->index, memory_order_seq_cst);
    if (!peterson_must_wait(peterson, self->index, memory_order_seq_cst))
        return true;
    peterson_release(lock, self);
    return false;
}

const struct ls_lock_ops lock_peterson = {
    .name = "peterson",
    .family = "load-store",
    .summary = "two threads, two flags and a tie-breaker",
    .source = "Peterson, Myths About the Mutual Exclusion Problem, 1981",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .max_threads = 2,
    LOCK_STATE(struct peterson),
    .acquire = acquire,
    .release = peterson_release,
    .try_acquire = try_acquire,
};
