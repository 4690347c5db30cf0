/* The compact NUMA-aware lock: an MCS lock whose holder looks down the queue for a waiter of its
 * own node, and moves those that it skips to a second queue. That queue travels with the lock, and
 * goes back in front when the node has no more waiters or has used up its batch.
 *
 * It keeps the lock on one node as a cohort lock does, yet is one word and costs what MCS does
 * without contention. The paper ends a batch by drawing lots, once in 65,536 hand-offs. We count
 * every turn in a row, and a full batch gives way to another node wherever its waiter stands. */
#include "locks/numa/batch.h"

/* Waiters that were skipped, in order of arrival. The link out of `last` means nothing. */
struct skipped {
    struct mcs_node *first, *last; /* `first` is NULL if there are none */
};

struct waiter {
    struct mcs_node node; /* the holder's `turn` counts the holders of this batch from 1 */
    uint32_t numa_node;
    struct skipped skipped; /* comes with the lock */
};
NODE_PAYLOAD(struct waiter);

static struct mcs_node *prepare(struct ls_lock *lock, struct ls_thread *self)
{
    struct waiter *waiter = node_claim(self, lock);
    waiter->numa_node = self->node;
    waiter->skipped.first = NULL;
    batch_start(&waiter->node);
    return &waiter->node;
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct mcs_node *node = prepare(lock, self);
    if (!mcs_join((struct mcs *)lock, node))
        mcs_await_turn(node, self);
}

static bool is_neighbour(const struct waiter *holder, const struct mcs_node *node)
{
    return ((const struct waiter *)node)->numa_node == holder->numa_node;
}

/* Sets aside the waiters from the holder's successor to `last`. None of them is the tail, so no
 * arrival touches their links. */
static void skip_to(struct waiter *holder, struct mcs_node *last)
{
    struct skipped *skipped = &holder->skipped;
    if (last == &holder->node)
        return;
    if (skipped->first)
        mcs_set_next(skipped->last, mcs_next(&holder->node));
    else
        skipped->first = mcs_next(&holder->node);
    skipped->last = last;
}

/* The first waiter on the holder's node, with those before it skipped; or NULL. */
static struct mcs_node *find_neighbour(struct waiter *holder)
{
    struct mcs_node *last = &holder->node, *node;
    while ((node = mcs_next(last)) && !is_neighbour(holder, node))
        last = node;
    if (node)
        skip_to(holder, last);
    return node;
}

/* Likewise for any other node. It looks as far as the tail, even if a link is still to be made, so
 * that NULL means that no other node waits. */
static struct mcs_node *find_stranger(struct mcs *queue, struct waiter *holder,
                                      const struct ls_thread *self)
{
    if (self->config->nodes == 1)
        return NULL;
    struct mcs_node *tail = atomic_load_explicit(&queue->tail, memory_order_relaxed);
    for (struct mcs_node *last = &holder->node, *node; last != tail; last = node)
        if (!is_neighbour(holder, node = mcs_await_next(last, self))) {
            skip_to(holder, last);
            return node;
        }
    return NULL;
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    struct mcs *queue = (struct mcs *)lock;
    struct waiter *holder = node_retire(self, lock);
    const struct skipped *skipped = &holder->skipped;
    uint32_t turns = atomic_load_explicit(&holder->node.turn, memory_order_relaxed);
    struct mcs_node *next = NULL;
    if (turns < batch_limit(self)) {
        next = find_neighbour(holder);
    } else {
        turns = 0;
        if (!skipped->first)
            next = find_stranger(queue, holder, self);
    }

    if (next) {
        if (skipped->first)
            ((struct waiter *)next)->skipped = *skipped;
    } else if (skipped->first) {
        mcs_replace(queue, &holder->node, skipped->last, self);
        next = skipped->first;
    } else if (!(next = mcs_leave(queue, &holder->node, NULL, self))) {
        return;
    }
    mcs_hand_over(next, is_neighbour(holder, next) ? turns + 1 : 1);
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
    .flags = LS_NUMA_AWARE | LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .settings = batch_settings,
    LOCK_STATE(struct mcs),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
