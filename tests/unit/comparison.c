/* False alarms, power and coverage of comparisons, in seeded simulations. */
#include "bench/analysis/compare/comparison.h"
#include "bench/analysis/stats/stopping.h"
#include "tests/unit/synthetic.h"
#include "tests/unit/unit.h"

static struct synthetic a, b;

struct world {
    enum noise noise;
    double scale; /* of each trial's own noise */
    double drift; /* of the noise that both trials of a round share */
    double ratio;
    unsigned rounds;
};

static void add_round(struct random *random, const struct world *world)
{
    double machine = noise_factor(random, NOISE_NORMAL, world->drift);
    synthetic_add(&a, machine * world->ratio * noise_factor(random, world->noise, world->scale));
    synthetic_add(&b, machine * noise_factor(random, world->noise, world->scale));
}

static void simulate(struct random *random, struct world world)
{
    synthetic_reset(&a);
    synthetic_reset(&b);
    for (unsigned i = 0; i < world.rounds; i++)
        add_round(random, &world);
}

static struct question among(size_t family, double drift)
{
    return (struct question){metric_throughput, family, drift};
}

/* Every comparison in this file is also a check that verdict, interval and ratio agree. */
static struct comparison compare(size_t family)
{
    struct comparison comparison =
        comparison_of(&a.result, &b.result, among(family, DEFAULT_DRIFT));
    assert_int_equal(comparison.outcome == OUTCOME_FASTER, comparison.low > 1);
    assert_int_equal(comparison.outcome == OUTCOME_SLOWER, comparison.high < 1);
    assert_int_equal(comparison.outcome == OUTCOME_UNKNOWN, isnan(comparison.low) != 0);
    assert_false(comparison.ratio < comparison.low || comparison.ratio > comparison.high);
    return comparison;
}

/* Of 1000 runs of `family` comparisons, those in which any interval misses the true ratio. */
static unsigned runs_with_a_miss(struct random *random, struct world world, size_t family)
{
    unsigned count = 0;
    for (int run = 0; run < 1000; run++) {
        bool missed = false;
        for (size_t i = 0; i < family; i++) {
            simulate(random, world);
            struct comparison comparison = compare(family);
            missed |= !(comparison.low <= world.ratio && world.ratio <= comparison.high);
        }
        count += missed;
    }
    return count;
}

TEST(intervals_hold_together_under_any_noise_and_drift)
{
    struct random random = random_seeded(3, 0);
    for (enum noise noise = 0; noise < NOISE_KINDS; noise++) {
        struct world drifting = {noise, 0.05, 0.2, 1, 15}, steady = {noise, 0.05, 0, 1.5, 8};
        assert_in_range(runs_with_a_miss(&random, drifting, 1), 15, 50);
        assert_in_range(runs_with_a_miss(&random, steady, 10), 0, 50);
    }
}

TEST(a_big_run_of_equal_locks_raises_few_false_alarms)
{
    struct random random = random_seeded(4, 0);
    unsigned alarms = 0;
    /* 100 runs of 200 comparisons: more than the sign test alone has room for in 11 rounds. */
    for (int i = 0; i < 100 * 200; i++) {
        simulate(&random, (struct world){NOISE_CAUCHY, 0.05, 0, 1, 11});
        alarms += compare(200).outcome >= OUTCOME_FASTER;
    }
    assert_in_range(alarms, 0, 5);
}

TEST(stopping_early_does_not_add_false_alarms)
{
    struct random random = random_seeded(5, 0);
    bool looks[100];
    for (unsigned i = 0; i < COUNT_OF(looks); i++)
        looks[i] = stopping_may_look(i);
    for (enum noise noise = 0; noise < NOISE_KINDS; noise++) {
        struct world world = {noise, 0.05, 0, 1, 0};
        unsigned alarms = 0;
        for (int i = 0; i < 2000; i++) {
            size_t rounds = 0;
            simulate(&random, world);
            do
                add_round(&random, &world);
            while (++rounds < COUNT_OF(looks) &&
                   !(looks[rounds] && stopping_is_precise(&a.result, 0.03) &&
                     stopping_is_precise(&b.result, 0.03)));
            alarms += compare(1).outcome >= OUTCOME_FASTER;
        }
        assert_in_range(alarms, 0, 100);
    }
}

static unsigned found_in_100(struct world world, size_t family)
{
    struct random random = random_seeded(6, 0);
    unsigned found = 0;
    for (int i = 0; i < 100; i++) {
        simulate(&random, world);
        found += compare(family).outcome == (world.ratio > 1 ? OUTCOME_FASTER : OUTCOME_SLOWER);
    }
    return found;
}

TEST(real_differences_are_found)
{
    /* Pairing sees a tenth through drift of three times that. */
    assert_in_range(found_in_100((struct world){NOISE_NORMAL, 0.04, 0.3, 0.9, 15}, 1), 95, 100);
    /* Twice as fast is still called among thousands of comparisons. */
    assert_int_equal(found_in_100((struct world){NOISE_NORMAL, 0.05, 0.1, 2, 11}, 2000), 100);
    assert_in_range(found_in_100((struct world){NOISE_CAUCHY, 0.02, 0.1, 2, 15}, 1000), 95, 100);
    assert_int_equal(found_in_100((struct world){NOISE_NORMAL, 0.05, 0, 2, 15}, 100000), 100);
}

TEST(too_few_rounds_are_named_and_that_many_do)
{
    static const size_t families[] = {1, 30, 1000, 100000};
    struct random random = random_seeded(7, 0);
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        struct world world = {NOISE_NORMAL, 0.01, 0, 2, 3};
        simulate(&random, world);
        size_t needed = compare(families[i]).rounds_needed;
        for (world.rounds = 1; world.rounds <= needed; world.rounds++) {
            simulate(&random, world);
            struct comparison comparison = compare(families[i]);
            assert_int_equal(isnan(comparison.low) != 0, world.rounds < needed);
            assert_int_equal(comparison.outcome == OUTCOME_FASTER, world.rounds == needed);
        }
    }
    /* Every round agrees, but drift hides that from the rank-sum test. */
    struct world drifting = {NOISE_NORMAL, 0.001, 0.3, 1.05, 11};
    simulate(&random, drifting);
    drifting.rounds = (unsigned)compare(500).rounds_needed;
    assert_int_equal(drifting.rounds, 15);
    simulate(&random, drifting);
    assert_int_equal(compare(500).outcome, OUTCOME_FASTER);
}

TEST(trials_pair_by_round_and_not_by_place)
{
    synthetic_reset(&a);
    synthetic_reset(&b);
    for (unsigned i = 0; i < 10; i++)
        synthetic_add(&a, 1.01 * ldexp(1, (int)i));
    for (unsigned i = 12; i-- > 2;)
        synthetic_add(&b, ldexp(1, (int)i))->round = i;
    struct comparison comparison = compare(1);
    assert_int_equal(comparison.rounds, 8);
    assert_true(comparison.paired && fabs(comparison.low - 1.01) < 1e-9);
    b.result.run = 1;
    assert_false(compare(1).paired);
}

TEST(separate_runs_are_allowed_their_drift)
{
    struct random random = random_seeded(8, 0);
    simulate(&random, (struct world){NOISE_NORMAL, 0.01, 0, 0.85, 15});
    assert_int_equal(comparison_unpaired(&a.result, &b.result, among(1, 0)).outcome,
                     OUTCOME_SLOWER);
    assert_int_equal(comparison_unpaired(&a.result, &b.result, among(1, DEFAULT_DRIFT)).outcome,
                     OUTCOME_INDISTINGUISHABLE);
    simulate(&random, (struct world){NOISE_CAUCHY, 0.02, 0, 0.5, 400});
    assert_int_equal(comparison_unpaired(&a.result, &b.result, among(500, DEFAULT_DRIFT)).outcome,
                     OUTCOME_SLOWER);
}

TEST(no_operations_and_failures_are_not_numbers)
{
    struct random random = random_seeded(9, 0);
    simulate(&random, (struct world){NOISE_NORMAL, 0.01, 0, 0, 8});
    assert_true(compare(5).ratio == 0 && compare(5).outcome == OUTCOME_SLOWER);
    assert_true(isinf(comparison_of(&b.result, &a.result, among(5, DEFAULT_DRIFT)).ratio));
    assert_int_equal(comparison_of(&a.result, &a.result, among(5, DEFAULT_DRIFT)).outcome,
                     OUTCOME_INDISTINGUISHABLE);
    b.result.status = STATUS_STALLED;
    assert_true(isnan(compare(1).ratio));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intervals_hold_together_under_any_noise_and_drift),
        cmocka_unit_test(a_big_run_of_equal_locks_raises_few_false_alarms),
        cmocka_unit_test(stopping_early_does_not_add_false_alarms),
        cmocka_unit_test(real_differences_are_found),
        cmocka_unit_test(too_few_rounds_are_named_and_that_many_do),
        cmocka_unit_test(trials_pair_by_round_and_not_by_place),
        cmocka_unit_test(separate_runs_are_allowed_their_drift),
        cmocka_unit_test(no_operations_and_failures_are_not_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
