/* The CLH lock, found by Craig and, independently, by Magnusson, Landin and Hagersten: swap a busy
 * node into the tail, and spin on the node that comes out.
 *
 * First come, first served, with one atomic instruction and a release that never waits. The thread
 * behind may watch a node long after its release, so a thread leaves its own node and takes over
 * the one ahead. Nodes thus wander between NUMA nodes, and even a free lock owns one, beyond its
 * stated size. There is no try_acquire: between a look at the tail and a compare-and-swap, the same
 * node can have come round again, busy. */
#include "locks/algorithm.h"

#include <errno.h>

struct clh {
    _Atomic(struct ls_node *) tail; /* never NULL */
};

static _Atomic uint64_t *busy(struct ls_node *node)
{
    return (_Atomic uint64_t *)node->payload;
}

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    struct ls_node *node = ls_node_new();
    if (!node)
        return ENOMEM;
    atomic_init(busy(node), false);
    atomic_init(&((struct clh *)lock)->tail, node);
    return 0;
}

static void destroy(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    free(atomic_load_explicit(&((struct clh *)lock)->tail, memory_order_relaxed));
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct ls_node *node = ls_node_take(self);
    ls_node_hold(self, lock, node);
    atomic_store_explicit(busy(node), true, memory_order_relaxed);
    /* Releases our busy flag to the thread behind, and acquires that of the thread ahead. */
    struct ls_node *ahead =
        atomic_exchange_explicit(&((struct clh *)lock)->tail, node, memory_order_acq_rel);
    while (atomic_load_explicit(busy(ahead), memory_order_acquire))
        ls_spin(self);
    ls_node_give(self, ahead);
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    atomic_store_explicit(busy(ls_node_unhold(self, lock)), false, memory_order_release);
}

const struct ls_lock_ops lock_clh = {
    .name = "clh",
    .family = "queue",
    .summary = "an implicit queue; each waiter spins on the node ahead",
    .source = "Craig, Building FIFO and Priority-Queuing Spin Locks from Atomic Swap, 1993",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct clh),
    .init = init,
    .destroy = destroy,
    .acquire = acquire,
    .release = release,
};
