/* One reader-writer lock for the whole tree. */
#include "bench/workloads/tree/tree.h"

static inline struct set_outcome perform(const struct tree *tree, struct set_op op,
                                         struct worker *worker)
{
    bool reads = op.action == SET_LOOK_UP;
    (reads ? worker_acquire_shared : worker_acquire)(worker, tree->lock);
    struct set_outcome outcome = tree_descend_and_apply(tree, op, worker);
    (reads ? worker_release_shared : worker_release)(worker, tree->lock);
    return outcome;
}

static void run(struct instance *instance, struct worker *worker)
{
    tree_run(instance, worker, perform);
}

const struct design tree_rw = {
    .name = "rw",
    .summary = "one reader-writer lock; lookups take the shared side",
    .flags = DESIGN_NEEDS_SHARED | DESIGN_PARALLEL,
    .parameters = TREE_USES,
    .unsuitable = set_unsuitable,
    .create = tree_create_with_one_lock,
    .prepare = set_prepare,
    .run = run,
    .verify = tree_verify,
};
