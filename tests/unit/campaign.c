/* The round loop, on made-up trials. */
#include "bench/campaign/campaign.h"

#include "bench/analysis/blocks.h"
#include "tests/unit/unit.h"

#include <string.h>

#define MOST_TRIALS 400

/* Two locks at two thread counts, so two blocks of two cases. */
static struct bench {
    struct campaign campaign;
    struct topology topology;
    struct catalog catalog;
    struct selection flags;
    struct plan plan;
    struct results results;
    size_t order[MOST_TRIALS], count;
    size_t interrupt_at; /* the count at which a signal comes; 0: none does */
    const char *broken;  /* the lock that fails in the third round, or NULL */
} bench;

/* One thread is steady, and two are noisy. */
static bool make_up(struct campaign *campaign, size_t number, enum trial_kind kind,
                    struct outcome *outcome, bool *was_cut, struct error *error)
{
    const struct result_case *result = &campaign->results->cases[number];
    (void)was_cut;
    if (bench.count == MOST_TRIALS || (bench.count && bench.count == bench.interrupt_at))
        return FAIL(error, "interrupted");
    bench.order[bench.count++] = number;
    *outcome = (struct outcome){.kind = kind};
    if (bench.broken && strcmp(result->lock, bench.broken) == 0 && campaign->round == 2) {
        outcome->status = STATUS_VIOLATION;
        error_set(&outcome->reason, "lost an update");
        return true;
    }
    outcome->trial.seconds = 1;
    outcome->trial.ops = result->threads == 1 ? 1000 : 1000 + 900 * (campaign->round % 7);
    return true;
}

static void prepare(enum key key, const char *value)
{
    struct error error;
    catalog_init(&bench.catalog);
    assert_true(
        topology_load(&bench.topology, "core:4 pu:1", &error) &&
        selection_add(&bench.flags, KEY_WORKLOAD, "counter", &error) &&
        selection_add(&bench.flags, KEY_DESIGN, "single", &error) &&
        selection_add(&bench.flags, KEY_LOCK, "tas,futex", &error) &&
        selection_add(&bench.flags, KEY_THREADS, "1,2", &error) &&
        selection_add(&bench.flags, key, value, &error) &&
        plan_build(&bench.plan, NULL, &bench.flags, &bench.catalog, &bench.topology, &error));
    blocks_number(&bench.plan);
    for (size_t i = 0; i < bench.plan.case_count; i++)
        *APPEND(bench.results.cases, bench.results.case_count) =
            record_planned(&bench.plan.cases[i]);
}

static bool sit(uint64_t earlier_ns)
{
    static struct listener nobody;
    static struct race race;
    static struct journal journal;
    struct error error;
    assert_true(race_open(&race, &bench.plan, &bench.topology, &error));
    journal = (struct journal){.spent_ns = earlier_ns};
    bench.campaign = (struct campaign){.plan = &bench.plan,
                                       .obtain = make_up,
                                       .race = &race,
                                       .journal = &journal,
                                       .results = &bench.results,
                                       .listener = &nobody,
                                       .seed = 7};
    bool finished = campaign_run(&bench.campaign, &error);
    race_close(&race);
    return finished;
}

static int clear(void **state)
{
    (void)state;
    results_free(&bench.results);
    plan_free(&bench.plan);
    selection_free(&bench.flags);
    catalog_free(&bench.catalog);
    topology_free(&bench.topology);
    bench = (struct bench){0};
    return 0;
}

TEST(rounds_are_shuffled_but_keep_blocks_together)
{
    prepare(KEY_ROUNDS, "20");
    assert_true(sit(0));
    assert_int_equal(bench.count, 80);
    unsigned firsts = 0;
    for (const size_t *round = bench.order; round < bench.order + bench.count; round += 4) {
        assert_int_equal(1U << round[0] | 1U << round[1] | 1U << round[2] | 1U << round[3], 15);
        assert_int_equal(bench.plan.cases[round[0]].block, bench.plan.cases[round[1]].block);
        firsts |= 1U << round[0];
    }
    assert_int_equal(firsts, 15);
}

TEST(a_failure_ends_its_case_alone)
{
    prepare(KEY_ROUNDS, "5");
    bench.broken = "tas";
    assert_true(sit(0));
    assert_int_equal(bench.count, 2 * 3 + 2 * 5);
    for (size_t i = 0; i < 4; i++)
        assert_int_equal(bench.results.cases[i].trial_count,
                         strcmp(bench.results.cases[i].lock, "tas") != 0 ? 5 : 0);
}

TEST(a_second_sitting_does_only_what_is_left)
{
    prepare(KEY_ROUNDS, "5");
    bench.interrupt_at = 7;
    assert_false(sit(0));
    bench.interrupt_at = 0;
    assert_true(sit(0));
    assert_int_equal(bench.count, 20);
    for (size_t i = 0; i < 4; i++)
        for (unsigned round = 0; round < 5; round++)
            assert_int_equal(bench.results.cases[i].trials[round].round, round);
}

TEST(precise_blocks_retire)
{
    prepare(KEY_PRECISION, "1%");
    assert_false(sit(0)); /* the noisy block would go on for ever */
    for (size_t i = 0; i < 4; i++)
        assert_int_equal(bench.results.cases[i].trial_count < 30,
                         bench.results.cases[i].threads == 1);
}

TEST(a_spent_budget_still_allows_one_block)
{
    prepare(KEY_BUDGET, "1s");
    assert_true(sit(2000000000));
    assert_true(bench.campaign.budget_ended);
    assert_int_equal(bench.count, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(rounds_are_shuffled_but_keep_blocks_together, clear),
        cmocka_unit_test_teardown(a_failure_ends_its_case_alone, clear),
        cmocka_unit_test_teardown(a_second_sitting_does_only_what_is_left, clear),
        cmocka_unit_test_teardown(precise_blocks_retire, clear),
        cmocka_unit_test_teardown(a_spent_budget_still_allows_one_block, clear)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
