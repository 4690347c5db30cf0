/* The MCS lock: waiters form a linked queue, each spins on its own node, and the holder hands over
 * by writing to the next one.
 *
 * First come, first served, and a hand-off moves the same few cache lines however many wait. The
 * price is a second atomic instruction without contention: the holder has to prove that nobody is
 * behind it. The steps, and the races that they close, are in mcs.h. */
#include "locks/queue/mcs.h"

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct mcs_node *node = node_claim(self, lock);
    if (!mcs_join((struct mcs *)lock, node))
        mcs_await_turn(node, self);
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    mcs_pass((struct mcs *)lock, node_retire(self, lock), MCS_GO, self);
}

const struct ls_lock_ops lock_mcs = {
    .name = "mcs",
    .family = "queue",
    .summary = "a linked queue; each waiter spins on its own node",
    .source = "Mellor-Crummey and Scott, Algorithms for Scalable Synchronization on Shared-Memory "
              "Multiprocessors, 1991",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE,
    LOCK_STATE(struct mcs),
    .acquire = acquire,
    .release = release,
    .try_acquire = mcs_try_acquire,
};
