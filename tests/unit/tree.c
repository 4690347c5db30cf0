/* The tree keeps its invariants, and each check of them is shown to fail. */
#include "bench/workloads/tree/tree.h"
#include "tests/unit/rig.h"
#include "tests/unit/unit.h"

#include <math.h>

static const char *const designs[] = {"single", "rw", "coupling", "optimistic"};

static struct tree *start(struct rig *rig, const char *design, double size, double keys)
{
    rig_init(rig, "tree", design, 2);
    rig_set(rig, "size", size);
    rig_set(rig, "keys", keys);
    rig_set(rig, "updates", 100);
    rig_start(rig);
    return (struct tree *)rig->instance;
}

TEST(every_design_splits_and_stays_sound_at_any_size)
{
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        for (unsigned keys = 4; keys <= 7; keys++) {
            for (unsigned size = 1; size < 1000; size = 2 * size + 1) {
                struct rig rig;
                start(&rig, designs[i], size, keys);
                rig_run(&rig, 0, 40 * (uint64_t)size);
                assert_true(rig_metric(&rig, "splits_per_op") > 0 || size < 100);
                assert_true(rig_metric(&rig, "levels") <= 1 + log2(size));
            }
        }
    }
}

TEST(lookups_find_half_of_the_keys)
{
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        struct rig rig;
        rig_init(&rig, "tree", designs[i], 1);
        rig_run_all(&rig, 20000);
        assert_true(fabs(rig_metric(&rig, "lookup_hit_share") - 0.5) < 0.02);
    }
}

/* An intruder would wait for ever for the optimistic writer that it interrupts, so structures.sh
 * races that design on real threads. */
TEST(racing_updates_are_caught_and_walks_still_end)
{
    for (size_t i = 0; i < COUNT_OF(designs) - 1; i++) {
        struct rig rig;
        start(&rig, designs[i], 20, 4);
        for (int race = 0; race < 200; race++)
            rig_race(&rig, 0, 1, 50);
        rig_run(&rig, 0, 1000);
        rig_expect_violation(&rig, "key");
    }
}

TEST(an_optimistic_lookup_starts_again_after_a_change)
{
    struct rig rig;
    rig_init(&rig, "tree", "optimistic", 2);
    rig_set(&rig, "size", 2);
    rig_set(&rig, "updates", 0);
    rig_set(&rig, "writers", 1);
    rig_start(&rig);
    rig_race(&rig, 1, 0, 9);
    assert_true(rig_metric(&rig, "retries_per_op") == 0.1);
}

static struct tree_node *first_leaf(const struct tree *tree)
{
    return tree_descend(tree, (struct set_op){SET_LOOK_UP, 0, NULL});
}

TEST(each_invariant_is_checked)
{
    struct rig rig;
    struct tree *tree = start(&rig, "single", 100, 4);
    rig_expect_ok(&rig);
    struct tree_node *leaf = first_leaf(tree), *root = tree_node(tree, TREE_ROOT);
    const struct {
        uint32_t *word, value;
        const char *reason;
    } damages[] = {
        {&leaf->level, 1, "unbalanced"},
        {tree_children(tree, root), TREE_ROOT, "unbalanced"},
        {&leaf->count, 5, "has 5 keys"},
        {&root->count, 0, "has 0 keys"},
        {&leaf->limit, 199, "its parent says"},
        {&leaf->words[1], leaf->words[0], "not sorted"},
        {&leaf->words[leaf->count - 1], leaf->limit, "not sorted"},
        {&leaf->count, leaf->count - 1, "holds 99 keys"},
        {(uint32_t *)tree->used, *tree->used + 1, "lost 1 of"},
    };
    for (size_t i = 0; i < COUNT_OF(damages); i++) {
        uint32_t sound = *damages[i].word;
        *damages[i].word = damages[i].value;
        rig_expect_violation(&rig, damages[i].reason);
        *damages[i].word = sound;
    }
}

TEST(operations_on_a_damaged_tree_end_and_say_so)
{
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        struct rig rig;
        struct tree *tree = start(&rig, designs[i], 100, 4);
        uint32_t *link = tree_children(tree, tree_node(tree, TREE_ROOT)), sound = *link;
        *link = TREE_ROOT;
        *tree->used = tree->capacity;
        rig_run(&rig, 0, 5000);
        *link = sound;
        assert_true(set_sum_tallies(&rig.setup).disturbed > 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_design_splits_and_stays_sound_at_any_size),
        cmocka_unit_test(lookups_find_half_of_the_keys),
        cmocka_unit_test(racing_updates_are_caught_and_walks_still_end),
        cmocka_unit_test(an_optimistic_lookup_starts_again_after_a_change),
        cmocka_unit_test(each_invariant_is_checked),
        cmocka_unit_test(operations_on_a_damaged_tree_end_and_say_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
