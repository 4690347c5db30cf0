/* Changes to the nodes of a tree. */
#include "bench/workloads/tree/tree.h"

/* Puts `value` at `index` among `count` words. */
static void insert_word(uint32_t *words, uint32_t count, uint32_t index, uint32_t value,
                        enum tree_access access)
{
    for (uint32_t i = count; i > index; i--)
        tree_store(&words[i], tree_load(&words[i - 1], access), access);
    tree_store(&words[index], value, access);
}

/* Upwards, so `to` may lie just before `from`. */
static void copy_words(uint32_t *to, const uint32_t *from, uint32_t count, enum tree_access access)
{
    for (uint32_t i = 0; i < count; i++)
        tree_store(&to[i], tree_load(&from[i], access), access);
}

void tree_change_leaf(const struct tree *tree, struct tree_node *leaf, struct tree_place place,
                      struct set_op op, enum tree_access access)
{
    if (op.action == SET_INSERT && !place.present && place.count < tree->most_keys) {
        insert_word(leaf->words, place.count, place.rank, op.key, access);
        tree_store(&leaf->count, place.count + 1, access);
    } else if (op.action == SET_REMOVE && place.present) {
        copy_words(leaf->words + place.rank - 1, leaf->words + place.rank, place.count - place.rank,
                   access);
        tree_store(&leaf->count, place.count - 1, access);
    }
}

/* The number of a new node with what `from` holds from its key `first` on; TREE_ROOT if none is
 * left. Nobody can reach it until its number is stored in a parent. */
static uint32_t copy_node(const struct tree *tree, struct tree_node *from, uint32_t first,
                          enum tree_access access)
{
    uint32_t number = atomic_fetch_add_explicit(tree->used, 1, memory_order_relaxed);
    if (number >= tree->capacity)
        return TREE_ROOT;
    struct tree_node *node = tree_node(tree, number);
    uint32_t count = tree->most_keys - first, level = tree_load(&from->level, access);
    copy_words(node->words, from->words + first, count, access);
    if (level > 0)
        copy_words(tree_children(tree, node), tree_children(tree, from) + first, count + 1, access);
    tree_store(&node->level, level, access);
    tree_store(&node->count, count, access);
    tree_store(&node->limit, tree_load(&from->limit, access), access);
    return number;
}

struct tree_node *tree_split(const struct tree *tree, struct tree_node *parent,
                             struct tree_node *child, enum tree_access access)
{
    uint32_t kept = tree->most_keys / 2, count = tree_count(tree, parent, access);
    uint32_t separator = tree_load(&child->words[kept], access);
    /* A leaf's separator stays a key of the upper half; an inner node's only moves up. */
    uint32_t first = kept + (tree_load(&child->level, access) > 0);
    uint32_t upper = count < tree->most_keys ? copy_node(tree, child, first, access) : TREE_ROOT;
    if (upper == TREE_ROOT)
        return NULL;
    tree_store(&child->count, kept, access);
    tree_store(&child->limit, separator, access);
    uint32_t rank = tree_rank(parent, count, separator, access);
    insert_word(parent->words, count, rank, separator, access);
    insert_word(tree_children(tree, parent), count + 1, rank + 1, upper, access);
    tree_store(&parent->count, count + 1, access);
    return tree_node(tree, upper);
}

bool tree_split_root(const struct tree *tree, enum tree_access access)
{
    struct tree_node *root = tree_node(tree, TREE_ROOT);
    uint32_t only_child = copy_node(tree, root, 0, access);
    if (only_child == TREE_ROOT)
        return false;
    tree_store(&root->level, tree_load(&root->level, access) + 1, access);
    tree_store(&root->count, 0, access);
    tree_store(tree_children(tree, root), only_child, access);
    return tree_split(tree, root, tree_node(tree, only_child), access) != NULL;
}

struct tree_node *tree_descend(const struct tree *tree, struct set_op op)
{
    struct tree_node *node = tree_node(tree, TREE_ROOT);
    if (tree_must_split(tree, node, op, TREE_GUARDED) && !tree_split_root(tree, TREE_GUARDED))
        return NULL;
    for (uint32_t level = tree_load(&node->level, TREE_GUARDED); level > 0; level--) {
        struct tree_node *child = tree_child_for(tree, node, op.key, TREE_GUARDED);
        if (tree_load(&child->level, TREE_GUARDED) != level - 1)
            return NULL;
        if (tree_must_split(tree, child, op, TREE_GUARDED)) {
            struct tree_node *upper = tree_split(tree, node, child, TREE_GUARDED);
            if (!upper)
                return NULL;
            child = op.key < tree_load(&child->limit, TREE_GUARDED) ? child : upper;
        }
        node = child;
    }
    return node;
}
