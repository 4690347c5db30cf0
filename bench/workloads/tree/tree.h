/* A B+ tree of keys (Bayer and McCreight, "Organization and Maintenance of Large Ordered Indexes",
 * 1972), under the mix of operations of set.h.
 *
 * An insert splits each full node on its way down, so it never has to go back up. Nodes are not
 * merged, and the root keeps its place by moving its contents down. Nodes are named by number and
 * every count is clamped when it is read, so whatever a broken lock does, a walk stays within the
 * tree; and it ends, because each step must lead one level down. */
#ifndef BENCH_WORKLOADS_TREE_TREE_H
#define BENCH_WORKLOADS_TREE_TREE_H

#include "bench/workloads/set.h"

enum { TREE_SKEW = SET_PARAMETER_COUNT, TREE_KEYS };
#define TREE_USES (SET_USES | USES(TREE_SKEW) | USES(TREE_KEYS))
#define TREE_ROOT 0

struct tree_node {
    uint32_t version; /* grows with each change; in `optimistic`, odd while one is under way */
    uint32_t level;   /* 0 for a leaf */
    uint32_t count;   /* of keys; an inner node has one child more */
    uint32_t limit;   /* all keys below this node are less */
    /* The keys, in order, and then the children. Child i holds what is less than key i. */
    uint32_t words[];
};

/* Never written while timed, but for what `used` points to. */
struct tree {
    struct set_mix mix;
    struct ls_lock *lock; /* of the whole tree; NULL if each node has one */
    char *nodes;
    size_t stride, lock_offset;
    uint32_t most_keys, capacity;
    _Atomic uint32_t *used;
    uint32_t used_at_first;
    uint64_t initial_fingerprint;
};

/* How a design reads and writes the words of a node. */
enum tree_access {
    TREE_GUARDED, /* under a lock: plain, so that ThreadSanitizer judges that lock */
    TREE_RACING   /* beside readers without one */
};

/* Acquire and release keep a racing reader's loads between its two looks at the version. */
static inline uint32_t tree_load(const uint32_t *word, enum tree_access access)
{
    return access == TREE_RACING ? __atomic_load_n(word, __ATOMIC_ACQUIRE)
                                 : *(const volatile uint32_t *)word;
}

static inline void tree_store(uint32_t *word, uint32_t value, enum tree_access access)
{
    if (access == TREE_RACING)
        __atomic_store_n(word, value, __ATOMIC_RELEASE);
    else
        *(volatile uint32_t *)word = value;
}

static inline struct tree_node *tree_node(const struct tree *tree, uint32_t number)
{
    return (struct tree_node *)(tree->nodes + number * tree->stride);
}

static inline struct ls_lock *tree_node_lock(const struct tree *tree, struct tree_node *node)
{
    return (struct ls_lock *)((char *)node + tree->lock_offset);
}

static inline uint32_t *tree_children(const struct tree *tree, struct tree_node *node)
{
    return node->words + tree->most_keys;
}

static inline uint32_t tree_count(const struct tree *tree, const struct tree_node *node,
                                  enum tree_access access)
{
    uint32_t count = tree_load(&node->count, access);
    return count < tree->most_keys ? count : tree->most_keys;
}

/* How many of the first `count` keys are at most `key`. */
static inline uint32_t tree_rank(const struct tree_node *node, uint32_t count, uint32_t key,
                                 enum tree_access access)
{
    uint32_t low = 0;
    while (low < count) {
        uint32_t middle = (low + count) / 2;
        if (tree_load(&node->words[middle], access) <= key)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

static inline struct tree_node *tree_child_for(const struct tree *tree, struct tree_node *node,
                                               uint32_t key, enum tree_access access)
{
    uint32_t rank = tree_rank(node, tree_count(tree, node, access), key, access);
    return tree_node(tree, tree_load(&tree_children(tree, node)[rank], access));
}

static inline bool tree_must_split(const struct tree *tree, const struct tree_node *node,
                                   struct set_op op, enum tree_access access)
{
    return op.action == SET_INSERT && tree_count(tree, node, access) == tree->most_keys;
}

/* Where a key is or belongs in a leaf. */
struct tree_place {
    uint32_t count, rank;
    bool present;
};

static inline struct tree_place tree_find(const struct tree *tree, const struct tree_node *leaf,
                                          uint32_t key, enum tree_access access)
{
    struct tree_place place = {.count = tree_count(tree, leaf, access)};
    place.rank = tree_rank(leaf, place.count, key, access);
    place.present = place.rank > 0 && tree_load(&leaf->words[place.rank - 1], access) == key;
    return place;
}

/* The outcome of an operation that found the tree damaged. */
#define TREE_DAMAGED ((struct set_outcome){.disturbed = true})

/* The caller has these nodes to itself. Only in a damaged tree is the result false or NULL. */
void tree_change_leaf(const struct tree *tree, struct tree_node *leaf, struct tree_place place,
                      struct set_op op, enum tree_access access);
bool tree_split_root(const struct tree *tree, enum tree_access access);
/* Returns the new node, which has the upper half. */
struct tree_node *tree_split(const struct tree *tree, struct tree_node *parent,
                             struct tree_node *child, enum tree_access access);
/* The leaf for `op`, with room if it is an insert, in a tree that nobody changes meanwhile. */
struct tree_node *tree_descend(const struct tree *tree, struct set_op op);

/* Carries out `op` in its leaf, with the work of --inside. */
static inline struct set_outcome tree_apply(const struct tree *tree, struct tree_node *leaf,
                                            struct set_op op, struct worker *worker)
{
    uint32_t version = tree_load(&leaf->version, TREE_GUARDED);
    struct tree_place place = tree_find(tree, leaf, op.key, TREE_GUARDED);
    worker_inside(worker);
    bool disturbed = tree_load(&leaf->version, TREE_GUARDED) != version;
    if (op.action != SET_LOOK_UP) {
        tree_change_leaf(tree, leaf, place, op, TREE_GUARDED);
        tree_store(&leaf->version, version + 2, TREE_GUARDED);
    }
    return (struct set_outcome){place.present, disturbed};
}

struct instance *tree_create_with_one_lock(const struct setup *setup);
struct instance *tree_create_with_node_locks(const struct setup *setup);
const char *tree_unsuitable_for_node_locks(const struct setup *setup);
void tree_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict);

/* The timed loop, inlined together with `perform`. Choosing and counting hold no lock. */
__attribute__((always_inline)) static inline void
tree_run(const struct instance *instance, struct worker *worker,
         struct set_outcome (*perform)(const struct tree *, struct set_op, struct worker *))
{
    const struct tree *tree = (const struct tree *)instance;
    struct set_tally *tally = (struct set_tally *)worker->local;
    while (worker_running(worker)) {
        struct set_op op = set_choose(&tree->mix, worker);
        set_count(tally, op, perform(tree, op, worker));
        worker_finish_op(worker);
    }
}

/* For the designs with one lock, which the caller holds. */
static inline struct set_outcome tree_descend_and_apply(const struct tree *tree, struct set_op op,
                                                        struct worker *worker)
{
    struct tree_node *leaf = tree_descend(tree, op);
    return leaf ? tree_apply(tree, leaf, op, worker) : TREE_DAMAGED;
}

#endif
