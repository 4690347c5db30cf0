/* A cohort lock (the paper's C-TKT-MCS): take your node's MCS lock, then the global ticket lock. A
 * holder with a waiter on its own node passes on the local lock, and the global one with it.
 *
 * The lock and the data that it guards then cross between nodes once a batch, not once an
 * operation. Batches are bounded and nodes take turns, so nobody starves. Without contention it
 * pays for two locks. The global lock is often released by another thread than took it, which a
 * ticket lock does not mind. */
#include "locks/numa/batch.h"
#include "locks/spin/ticket.h"

struct local {
    _Alignas(LS_SEPARATION) struct mcs queue;
};

struct cohort {
    struct ticket global;
    struct local locals[];
};

static struct mcs *local_queue(struct cohort *cohort, const struct ls_thread *self)
{
    return &cohort->locals[self->node].queue;
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct cohort *cohort = (struct cohort *)lock;
    if (!batch_join(local_queue(cohort, self), node_claim(self, lock), self))
        ticket_acquire(&cohort->global, self);
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    struct cohort *cohort = (struct cohort *)lock;
    struct mcs_node *node = node_retire(self, lock);
    if (batch_continue(node, self))
        return;
    ticket_serve_next(&cohort->global);
    batch_end(local_queue(cohort, self), node, self);
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct cohort *cohort = (struct cohort *)lock;
    struct mcs_node *node = node_claim(self, lock);
    if (batch_try_join(local_queue(cohort, self), node)) {
        if (ticket_try_draw(&cohort->global))
            return true;
        batch_end(local_queue(cohort, self), node, self);
    }
    node_retire(self, lock);
    return false;
}

const struct ls_lock_ops lock_cohort = {
    .name = "cohort",
    .family = "numa",
    .summary = "an MCS lock per node under a global ticket lock",
    .source = "Dice, Marathe and Shavit, Lock Cohorting, 2012",
    .fairness = LS_BOUNDED,
    .waiting = LS_SPINS,
    .flags = LS_NUMA_AWARE | LS_ANY_THREAD_RELEASES,
    .settings = batch_settings,
    LOCK_STATE(struct cohort),
    .size_per_node = sizeof(struct local),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
