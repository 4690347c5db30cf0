/* Optimistic lock coupling. A thread notes a node's version before it reads the node, and starts
 * again from the root if that has changed afterwards, so the way down writes nothing. Only nodes
 * that are to change are locked; their version is odd meanwhile.
 *
 * A child's version is noted before the parent's is checked: the child was then still the right
 * one, and any later split shows in its own version. */
#include "bench/workloads/tree/tree.h"
#include "bench/workloads/version.h"

struct sighting {
    struct tree_node *node;
    uint32_t version;
};

enum attempt { ATTEMPT_DONE, ATTEMPT_AGAIN };

static inline struct sighting sight(struct tree_node *node, const struct worker *worker)
{
    return (struct sighting){node, version_await(&node->version, worker)};
}

static inline bool still_holds(struct sighting seen)
{
    return version_is(&seen.node->version, seen.version);
}

/* Splits `seen`, unless it or its parent has changed. `parent` has no node for the root. False if
 * the tree is damaged. */
static bool split(const struct tree *tree, struct sighting parent, struct sighting seen,
                  struct worker *worker)
{
    bool sound = true;
    if (parent.node)
        worker_acquire(worker, tree_node_lock(tree, parent.node));
    worker_acquire(worker, tree_node_lock(tree, seen.node));
    if ((!parent.node || still_holds(parent)) && still_holds(seen)) {
        uint32_t own = version_begin_change(&seen.node->version);
        if (parent.node) {
            uint32_t parents = version_begin_change(&parent.node->version);
            sound = tree_split(tree, parent.node, seen.node, TREE_RACING) != NULL;
            version_end_change(&parent.node->version, parents);
        } else {
            sound = tree_split_root(tree, TREE_RACING);
        }
        version_end_change(&seen.node->version, own);
    }
    worker_release(worker, tree_node_lock(tree, seen.node));
    if (parent.node)
        worker_release(worker, tree_node_lock(tree, parent.node));
    return sound;
}

static inline enum attempt look_up(const struct tree *tree, struct sighting leaf, struct set_op op,
                                   struct set_outcome *outcome, struct worker *worker)
{
    outcome->was_present = tree_find(tree, leaf.node, op.key, TREE_RACING).present;
    worker_inside(worker);
    return still_holds(leaf) ? ATTEMPT_DONE : ATTEMPT_AGAIN;
}

/* A waiter for a busy leaf nearly always finds its version changed. The leaf will do all the same,
 * as long as the key still belongs there and fits. */
static inline enum attempt update(const struct tree *tree, struct sighting seen, struct set_op op,
                                  struct set_outcome *outcome, struct worker *worker)
{
    struct tree_node *leaf = seen.node;
    enum attempt attempt = ATTEMPT_DONE;
    worker_acquire(worker, tree_node_lock(tree, leaf));
    if (tree_load(&leaf->level, TREE_RACING) == 0 &&
        op.key < tree_load(&leaf->limit, TREE_RACING) &&
        !tree_must_split(tree, leaf, op, TREE_RACING)) {
        uint32_t version = version_begin_change(&leaf->version);
        struct tree_place place = tree_find(tree, leaf, op.key, TREE_RACING);
        worker_inside(worker);
        *outcome = (struct set_outcome){place.present, !version_is(&leaf->version, version)};
        tree_change_leaf(tree, leaf, place, op, TREE_RACING);
        version_end_change(&leaf->version, version);
    } else if (still_holds(seen)) {
        *outcome = TREE_DAMAGED;
    } else {
        attempt = ATTEMPT_AGAIN;
    }
    worker_release(worker, tree_node_lock(tree, leaf));
    return attempt;
}

static inline enum attempt attempt_from_root(const struct tree *tree, struct set_op op,
                                             struct set_outcome *outcome, struct worker *worker)
{
    struct sighting parent = {0}, seen = sight(tree_node(tree, TREE_ROOT), worker);
    for (uint32_t level = tree_load(&seen.node->level, TREE_RACING);; level--) {
        if (tree_must_split(tree, seen.node, op, TREE_RACING)) {
            if (split(tree, parent, seen, worker))
                return ATTEMPT_AGAIN;
            break;
        }
        if (level == 0)
            return (op.action == SET_LOOK_UP ? look_up : update)(tree, seen, op, outcome, worker);
        parent = seen;
        seen = sight(tree_child_for(tree, parent.node, op.key, TREE_RACING), worker);
        if (!still_holds(parent))
            return ATTEMPT_AGAIN;
        if (tree_load(&seen.node->level, TREE_RACING) != level - 1)
            break;
    }
    *outcome = TREE_DAMAGED;
    return ATTEMPT_DONE;
}

static inline struct set_outcome perform(const struct tree *tree, struct set_op op,
                                         struct worker *worker)
{
    struct set_outcome outcome = {0};
    while (attempt_from_root(tree, op, &outcome, worker) == ATTEMPT_AGAIN)
        ((struct set_tally *)worker->local)->retries++;
    return outcome;
}

static void run(struct instance *instance, struct worker *worker)
{
    tree_run(instance, worker, perform);
}

static void verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    tree_verify(instance, setup, verdict);
    verdict_rate(verdict, "retries_per_op", set_sum_tallies(setup).retries, setup_total_ops(setup));
}

const struct design tree_optimistic = {
    .name = "optimistic",
    .summary = "readers check version counters and retry; writers lock only what they change",
    .source =
        "Leis, Scheibner, Kemper and Neumann, The ART of practical synchronization, DaMoN 2016",
    .concession = "a lookup may have to start again",
    .flags = DESIGN_PARALLEL,
    .parameters = TREE_USES,
    .unsuitable = tree_unsuitable_for_node_locks,
    .create = tree_create_with_node_locks,
    .prepare = set_prepare,
    .run = run,
    .verify = verify,
};
