/* The compact NUMA-aware lock: an MCS lock whose holder looks down the queue for a waiter of its
 * own node, and moves those that it skips to a second queue. That queue travels with the lock, and
 * goes back in front when the node has no more waiters or has used up its batch.
 *
 * It keeps the lock on one node as a cohort lock does, yet is one word and costs what MCS does
 * without contention. The paper ends a batch by drawing lots; we count, which bounds the wait. */
#include "locks/numa/batch.h"

/* Waiters that were skipped, in order of arrival. The link out of `last` means nothing. */
struct skipped {
    struct mcs_node *first, *last; /* `first` is NULL if there are none */
    uint32_t turns;                /* holders that have gone before `first` in this batch */
};

struct waiter {
    struct mcs_node node;
    uint32_t numa_node;
    struct skipped skipped; /* comes with the lock */
};
NODE_PAYLOAD(struct waiter);

static struct mcs_node *prepare(struct ls_lock *lock, struct ls_thread *self)
{
    struct waiter *waiter = node_claim(self, lock);
    waiter->numa_node = self->node;
    waiter->skipped.first = NULL;
    return &waiter->node;
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct mcs_node *node = prepare(lock, self);
    if (!mcs_join((struct mcs *)lock, node))
        mcs_await_turn(node, self);
}

/* The first waiter on the holder's node, or NULL. If there is one, those before it are added to
 * `skipped`. None of them is the tail, so no arrival touches their links. */
static struct waiter *find_neighbour(struct waiter *holder, struct skipped *skipped)
{
    struct mcs_node *first = mcs_next(&holder->node), *last = NULL, *node = first;
    while (node && ((struct waiter *)node)->numa_node != holder->numa_node) {
        last = node;
        node = mcs_next(node);
    }
    if (node && last) {
        if (skipped->first)
            mcs_set_next(skipped->last, first);
        else
            skipped->first = first;
        skipped->last = last;
    }
    return (struct waiter *)node;
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    struct waiter *holder = node_retire(self, lock), *neighbour;
    struct skipped *skipped = &holder->skipped;
    uint32_t turns = skipped->first ? skipped->turns : 1;
    if (turns < batch_limit(self) && (neighbour = find_neighbour(holder, skipped))) {
        if (skipped->first)
            neighbour->skipped = (struct skipped){skipped->first, skipped->last, turns + 1};
        mcs_hand_over(&neighbour->node, MCS_GO);
    } else if (skipped->first) {
        mcs_replace((struct mcs *)lock, &holder->node, skipped->last, self);
        mcs_hand_over(skipped->first, MCS_GO);
    } else {
        mcs_pass((struct mcs *)lock, &holder->node, MCS_GO, self);
    }
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    if (mcs_try_join((struct mcs *)lock, prepare(lock, self)))
        return true;
    node_retire(self, lock);
    return false;
}

const struct ls_lock_ops lock_cna = {
    .name = "cna",
    .family = "numa",
    .summary = "one word: an MCS queue that sets other nodes' waiters aside",
    .source = "Dice and Kogan, Compact NUMA-aware Locks, 2019",
    .fairness = LS_BOUNDED,
    .waiting = LS_SPINS,
    .flags = LS_NUMA_AWARE | LS_FREE_AFTER_RELEASE,
    .settings = batch_settings,
    LOCK_STATE(struct mcs),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
