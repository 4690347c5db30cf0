/* One lock, held from the root to the leaf. */
#include "bench/workloads/tree/tree.h"

static inline struct set_outcome perform(const struct tree *tree, struct set_op op,
                                         struct worker *worker)
{
    worker_acquire(worker, tree->lock);
    struct set_outcome outcome = tree_descend_and_apply(tree, op, worker);
    worker_release(worker, tree->lock);
    return outcome;
}

static void run(struct instance *instance, struct worker *worker)
{
    tree_run(instance, worker, perform);
}

const struct design tree_single = {
    .name = PLAIN_DESIGN,
    .summary = "one lock around the tree",
    .parameters = TREE_USES,
    .unsuitable = set_unsuitable,
    .create = tree_create_with_one_lock,
    .prepare = set_prepare,
    .run = run,
    .verify = tree_verify,
};
