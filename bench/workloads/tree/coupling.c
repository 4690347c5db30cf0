/* A lock in every node. A thread takes the child's lock before it lets go of the parent's, so all
 * pass through the root, but briefly, and do their work in different leaves.
 *
 * Locks are taken from the top down, so there is no deadlock. A full child is split while its
 * parent is still held, and the new half is reachable only through that parent. */
#include "bench/workloads/tree/tree.h"

/* Takes the lock of the child in which `op` belongs, and returns that child; NULL if the tree is
 * damaged. The caller holds `node`. */
static inline struct tree_node *enter_child(const struct tree *tree, struct tree_node *node,
                                            uint32_t level, struct set_op op, struct worker *worker)
{
    struct tree_node *child = tree_child_for(tree, node, op.key, TREE_GUARDED);
    /* Only the root's level ever changes, so this needs no lock. */
    if (tree_load(&child->level, TREE_GUARDED) != level - 1)
        return NULL;
    worker_acquire(worker, tree_node_lock(tree, child));
    if (!tree_must_split(tree, child, op, TREE_GUARDED))
        return child;
    struct tree_node *upper = tree_split(tree, node, child, TREE_GUARDED);
    if (upper && op.key < tree_load(&child->limit, TREE_GUARDED))
        return child;
    worker_release(worker, tree_node_lock(tree, child));
    if (upper)
        worker_acquire(worker, tree_node_lock(tree, upper));
    return upper;
}

static inline struct set_outcome perform(const struct tree *tree, struct set_op op,
                                         struct worker *worker)
{
    struct tree_node *node = tree_node(tree, TREE_ROOT);
    worker_acquire(worker, tree_node_lock(tree, node));
    bool sound =
        !tree_must_split(tree, node, op, TREE_GUARDED) || tree_split_root(tree, TREE_GUARDED);
    for (uint32_t level = tree_load(&node->level, TREE_GUARDED); sound && level > 0; level--) {
        struct tree_node *child = enter_child(tree, node, level, op, worker);
        sound = child != NULL;
        if (sound) {
            worker_release(worker, tree_node_lock(tree, node));
            node = child;
        }
    }
    struct set_outcome outcome = sound ? tree_apply(tree, node, op, worker) : TREE_DAMAGED;
    worker_release(worker, tree_node_lock(tree, node));
    return outcome;
}

static void run(struct instance *instance, struct worker *worker)
{
    tree_run(instance, worker, perform);
}

const struct design tree_coupling = {
    .name = "coupling",
    .summary = "a lock in each node; a child's is taken before its parent's is released",
    .source = "Bayer and Schkolnick, Concurrency of operations on B-trees, Acta Informatica 1977",
    .flags = DESIGN_PARALLEL,
    .parameters = TREE_USES,
    .unsuitable = tree_unsuitable_for_node_locks,
    .create = tree_create_with_node_locks,
    .prepare = set_prepare,
    .run = run,
    .verify = tree_verify,
};
