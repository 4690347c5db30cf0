#include "bench/workloads/tree/tree.h"

/* More than any tree of these sizes has. */
#define MOST_LEVELS 32

/* Each leaf covers at least half a node's worth of possible keys, each inner node but the root has
 * at least that many children, and half a node is at least two. */
static uint32_t most_nodes(const struct setup *setup)
{
    uint32_t half = (uint32_t)setup->values[TREE_KEYS] / 2;
    uint32_t leaves = 2 * (uint32_t)setup->values[SET_SIZE] / half + 1;
    return leaves + leaves / (half - 1) + MOST_LEVELS;
}

/* In random order, which leaves the nodes about two thirds full, as in a tree that has aged. */
static void prefill(struct tree *tree, const struct setup *setup)
{
    struct random random = random_seeded(setup->seed, SETUP_STREAM);
    for (uint32_t missing = (uint32_t)setup->values[SET_SIZE]; missing > 0;) {
        struct set_op op = {SET_INSERT, random_below(&random, tree->mix.keys.count), NULL};
        struct tree_node *leaf = tree_descend(tree, op);
        struct tree_place place = tree_find(tree, leaf, op.key, TREE_GUARDED);
        if (place.present)
            continue;
        tree_change_leaf(tree, leaf, place, op, TREE_GUARDED);
        tree->initial_fingerprint += set_key_print(op.key);
        missing--;
    }
    tree->used_at_first = *tree->used;
}

static struct instance *create(const struct setup *setup, bool lock_in_each_node)
{
    struct tree *tree = ARENA_NEW(setup->arena, struct tree, 1);
    tree->mix = set_mix_new(setup, setup->values[TREE_SKEW]);
    tree->most_keys = (uint32_t)setup->values[TREE_KEYS];
    tree->capacity = most_nodes(setup);
    size_t bytes = sizeof(struct tree_node) + (2 * (size_t)tree->most_keys + 1) * sizeof(uint32_t);
    /* On lines of its own, so that taking it does not evict the node from readers' caches. */
    tree->lock_offset = round_up(bytes, LS_SEPARATION);
    tree->stride = tree->lock_offset +
                   (lock_in_each_node ? round_up(setup_lock_size(setup), LS_SEPARATION) : 0);
    tree->nodes = arena_alloc(setup->arena, tree->capacity, tree->stride);
    for (uint32_t i = 0; lock_in_each_node && i < tree->capacity; i++)
        setup_place_lock(setup, tree_node_lock(tree, tree_node(tree, i)));
    tree->lock = lock_in_each_node ? NULL : setup_new_lock(setup);
    tree->used = ARENA_NEW(setup->arena, _Atomic uint32_t, 1);
    *tree->used = 1;
    tree_node(tree, TREE_ROOT)->limit = tree->mix.keys.count;
    prefill(tree, setup);
    return (struct instance *)tree;
}

struct instance *tree_create_with_one_lock(const struct setup *setup)
{
    return create(setup, false);
}

struct instance *tree_create_with_node_locks(const struct setup *setup)
{
    return create(setup, true);
}

const char *tree_unsuitable_for_node_locks(const struct setup *setup)
{
    const char *reason = set_unsuitable(setup);
    return reason ? reason : buckets_refuse_locks(setup, most_nodes(setup));
}

struct walk {
    const struct tree *tree;
    struct verdict *verdict;
    struct set_contents found;
    uint32_t nodes;
};

/* The node must be at `level`, and hold keys from `low` up to `limit`. The walk stops at the first
 * fault; until then the ranges of two nodes of one level never overlap, so it ends. */
static void check_node(struct walk *walk, uint32_t number, uint32_t level, uint32_t low,
                       uint32_t limit)
{
    struct tree_node *node = tree_node(walk->tree, number);
    walk->nodes++;
    if (node->level != level || level >= MOST_LEVELS)
        verdict_violation(walk->verdict, "unbalanced: node %u has level %u in place of %u", number,
                          node->level, level);
    else if (node->count > walk->tree->most_keys || (level > 0 && node->count == 0))
        verdict_violation(walk->verdict, "node %u has %u keys", number, node->count);
    else if (node->limit != limit)
        verdict_violation(walk->verdict, "node %u ends at key %u, but its parent says %u", number,
                          node->limit, limit);
    for (uint32_t i = 0; !walk->verdict->violated && i < node->count; i++) {
        uint32_t key = node->words[i];
        if (key < low + (level > 0) || key >= limit) {
            verdict_violation(walk->verdict, "not sorted: key %u of node %u is not from %u to %u",
                              key, number, low, limit - 1);
        } else if (level > 0) {
            check_node(walk, tree_children(walk->tree, node)[i], level - 1, low, key);
            low = key;
        } else {
            walk->found.count++;
            walk->found.fingerprint += set_key_print(key);
            low = key + 1;
        }
    }
    if (level > 0 && !walk->verdict->violated)
        check_node(walk, tree_children(walk->tree, node)[node->count], level - 1, low, limit);
}

void tree_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    const struct tree *tree = (struct tree *)instance;
    struct walk walk = {.tree = tree, .verdict = verdict};
    uint32_t level = tree_node(tree, TREE_ROOT)->level, used = *tree->used;
    check_node(&walk, TREE_ROOT, level, 0, tree->mix.keys.count);
    verdict_expect_count(verdict, walk.nodes, used, "nodes");
    set_verify_contents(walk.found, tree->initial_fingerprint, setup, verdict);
    verdict_metric(verdict, "levels", level + 1);
    verdict_rate(verdict, "splits_per_op", used - tree->used_at_first, setup_total_ops(setup));
}

static const struct parameter parameters[] = {
    SET_PARAMETERS(4096),
    [TREE_SKEW] = {"skew",
                   "how much some keys are favoured over others, as a Zipf exponent or a word",
                   .kind = PARAMETER_NUMBER, 0, 0, 10, zipf_names},
    [TREE_KEYS] = {"keys", "the most keys in a node", .kind = PARAMETER_COUNT, 14, 4, 4096},
    {0},
};

#define EACH_DESIGN(X)                                                                             \
    X(tree_single)                                                                                 \
    X(tree_rw)                                                                                     \
    X(tree_coupling)                                                                               \
    X(tree_optimistic)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload tree_workload = {
    .name = "tree",
    .summary = "a B+ tree of keys",
    .operation = "a lookup, an insert or a remove",
    .verified = SET_VERIFIED
    "; the tree is balanced, every key is within its node's range, and no node is lost",
    .flags = WORKLOAD_INDEPENDENT,
    .parameters = parameters,
    .designs = designs,
};
