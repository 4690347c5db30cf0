/* A lock in every node. A thread takes the next node's lock before it lets go of the last, so
 * threads follow one another down the list, at the price of a lock operation for every step.
 *
 * A node's lock guards its `next`. Locks are taken in the order of the keys, so there is no
 * deadlock, and only while holding the predecessor's, so nobody waits for a node that is leaving.
 */
#include "bench/workloads/list/list.h"

static inline struct set_outcome perform(const struct set *set, struct set_op op,
                                         struct worker *worker)
{
    struct set_node *before = set_head(set, 0);
    struct ls_lock *held = bucket_lock(&set->table, 0);
    worker_acquire(worker, held);
    struct set_node *at = before->next;
    while (at && at->key < op.key) {
        struct ls_lock *next = set_node_lock(set, at);
        worker_acquire(worker, next);
        worker_release(worker, held);
        worker_tick(worker);
        held = next;
        before = at;
        at = at->next;
    }

    /* The thread ahead may still be inserting or removing just behind the node that is to go. */
    bool unlinks = op.action == SET_REMOVE && at && at->key == op.key;
    if (unlinks)
        worker_acquire(worker, set_node_lock(set, at));
    struct set_outcome outcome = set_apply(op, before, at, worker);
    if (unlinks)
        worker_release(worker, set_node_lock(set, at));
    worker_release(worker, held);
    return outcome;
}

static const char *unsuitable(const struct setup *setup)
{
    const char *reason = set_unsuitable(setup);
    return reason ? reason : buckets_refuse_locks(setup, 2 * setup->values[SET_SIZE]);
}

static struct instance *create(const struct setup *setup)
{
    return set_create(setup,
                      (struct set_shape){.buckets = 1, .lock_count = 1, .lock_in_each_node = true});
}

static void run(struct instance *instance, struct worker *worker)
{
    set_run(instance, worker, perform);
}

const struct design list_hand_over_hand = {
    .name = "hand-over-hand",
    .summary = "a lock in each node; the next is taken before the last is released",
    .source = "Bayer and Schkolnick, Concurrency of operations on B-trees, Acta Informatica 1977",
    .flags = DESIGN_PARALLEL,
    .parameters = SET_USES,
    .unsuitable = unsuitable,
    .create = create,
    .prepare = set_prepare,
    .run = run,
    .verify = set_verify,
};
