/* The hierarchical MCS lock: a tree of MCS locks in the shape of the machine. A thread queues at
 * its NUMA node, the first there queues for the node at its package, and the first there queues for
 * the package at the root. A release passes the lock on at the lowest level that has a waiter and
 * has not used up its batch.
 *
 * It is cohorting at every level, and all spinning is local. Without contention it pays for one MCS
 * lock per level, so the package level is left out unless packages have several nodes. */
#include "locks/numa/batch.h"

/* A NUMA node or a package. */
struct domain {
    _Alignas(LS_SEPARATION) struct mcs queue;
    /* The rest belongs to the first in `queue`, and stays off the lines that arrivals write. */
    _Alignas(LS_SEPARATION) struct mcs_node delegate; /* stands in the parent's queue */
    struct domain *parent;                            /* NULL for the root */
};
APART(struct domain, queue, delegate);

struct hmcs {
    struct mcs root;
    struct domain domains[]; /* the nodes, then as many places for packages */
};

static struct domain *package_of(struct hmcs *hmcs, const struct ls_thread *self)
{
    const struct ls_config *config = self->config;
    bool is_a_level = config->packages > 1 && config->packages < config->nodes;
    return is_a_level ? &hmcs->domains[config->nodes + self->package] : NULL;
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct hmcs *hmcs = (struct hmcs *)lock;
    struct mcs_node *node = node_claim(self, lock);
    struct domain *domain = &hmcs->domains[self->node], *parent = package_of(hmcs, self);
    for (; domain; domain = parent, parent = NULL) {
        if (batch_join(&domain->queue, node, self))
            return;
        domain->parent = parent; /* recorded, since a node may span packages */
        node = &domain->delegate;
    }
    if (!mcs_join(&hmcs->root, node))
        mcs_await_turn(node, self);
}

/* Releases from the top down: a delegate must leave its queue before a successor can reuse it. */
static void release_from(struct hmcs *hmcs, struct domain *domain, struct mcs_node *node,
                         const struct ls_thread *self)
{
    if (!domain) {
        mcs_pass(&hmcs->root, node, MCS_GO, self);
    } else if (!batch_continue(node, self)) {
        release_from(hmcs, domain->parent, &domain->delegate, self);
        batch_end(&domain->queue, node, self);
    }
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    struct hmcs *hmcs = (struct hmcs *)lock;
    release_from(hmcs, &hmcs->domains[self->node], node_retire(self, lock), self);
}

static bool try_from(struct hmcs *hmcs, struct domain *domain, struct domain *parent,
                     struct mcs_node *node, const struct ls_thread *self)
{
    if (!domain)
        return mcs_try_join(&hmcs->root, node);
    if (!batch_try_join(&domain->queue, node))
        return false;
    domain->parent = parent;
    if (try_from(hmcs, parent, NULL, &domain->delegate, self))
        return true;
    batch_end(&domain->queue, node, self);
    return false;
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct hmcs *hmcs = (struct hmcs *)lock;
    if (try_from(hmcs, &hmcs->domains[self->node], package_of(hmcs, self), node_claim(self, lock),
                 self))
        return true;
    node_retire(self, lock);
    return false;
}

const struct ls_lock_ops lock_hmcs = {
    .name = "hmcs",
    .family = "numa",
    .summary = "a tree of MCS locks: node, package, machine",
    .source = "Chabbi, Fagan and Mellor-Crummey, High Performance Locks for Multi-level NUMA "
              "Systems, 2015",
    .fairness = LS_BOUNDED,
    .waiting = LS_SPINS,
    .flags = LS_NUMA_AWARE | LS_ANY_THREAD_RELEASES,
    .settings = batch_settings,
    LOCK_STATE(struct hmcs),
    .size_per_node = 2 * sizeof(struct domain),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
