/* Intervals, summaries and the stopping rule, against tables and seeded simulations. */
#include "bench/analysis/stats/ranks.h"
#include "bench/analysis/stats/stopping.h"
#include "bench/analysis/stats/summary.h"
#include "bench/base/json.h"
#include "tests/unit/synthetic.h"
#include "tests/unit/unit.h"

static struct synthetic sample;

#define assert_near(value, expected) assert_true(fabs((value) - (expected)) < 1e-9)

TEST(sign_cuts_match_the_binomial)
{
    static const size_t depths[][2] = {{0, 0},  {5, 0},  {6, 1},    {8, 1},       {9, 2},
                                       {15, 4}, {20, 6}, {100, 40}, {10000, 4902}};
    for (size_t i = 0; i < COUNT_OF(depths); i++)
        assert_int_equal(ranks_sign_cut(depths[i][0], RISK).depth, depths[i][1]);
    assert_near(ranks_sign_cut(15, RISK).risk, 2 * (1 + 15 + 105 + 455) / 32768.0);
}

/* The depth is one more than the critical value in tables of Mann and Whitney's U. */
TEST(rank_sum_cuts_match_the_tables)
{
    static const size_t depths[][3] = {{3, 3, 0},    {4, 4, 1},    {5, 8, 7},     {8, 5, 7},
                                       {10, 10, 24}, {15, 15, 65}, {20, 20, 128}, {30, 30, 318}};
    for (size_t i = 0; i < COUNT_OF(depths); i++)
        assert_int_equal(ranks_sum_cut(depths[i][0], depths[i][1], RISK).depth, depths[i][2]);
    assert_in_range(ranks_sum_cut(40, 40, RISK).depth, 596, 597);
}

static bool covers_one(const struct result_case *result)
{
    struct estimate estimate = summary_throughput(result);
    return estimate.low <= 1 && 1 <= estimate.high;
}

TEST(intervals_cover_the_median_whatever_the_noise)
{
    static const unsigned rounds[] = {6, 11, 15, 40};
    struct random random = random_seeded(1, 0);
    for (enum noise noise = 0; noise < NOISE_KINDS; noise++)
        for (size_t r = 0; r < COUNT_OF(rounds); r++) {
            unsigned covered = 0;
            for (int i = 0; i < 3000; i++) {
                synthetic_reset(&sample);
                for (unsigned j = 0; j < rounds[r]; j++)
                    synthetic_add(&sample, noise_factor(&random, noise, 0.05));
                covered += covers_one(&sample.result);
            }
            /* The upper limit shows that the intervals are not simply vast. */
            assert_in_range(covered, 2850, 2985);
        }
}

TEST(intervals_still_cover_when_a_run_stops_early)
{
    static const double precisions[] = {0.015, 0.025, 0.04};
    bool looks[MOST_ROUNDS];
    for (unsigned i = 0; i < MOST_ROUNDS; i++)
        looks[i] = stopping_may_look(i);
    struct random random = random_seeded(2, 0);
    unsigned total = 0, runs = 0;
    for (enum noise noise = 0; noise < NOISE_KINDS; noise++)
        for (size_t p = 0; p < COUNT_OF(precisions); p++) {
            unsigned covered = 0;
            for (int i = 0; i < 2000; i++) {
                size_t rounds = 0;
                synthetic_reset(&sample);
                do
                    synthetic_add(&sample, noise_factor(&random, noise, 0.05));
                while (++rounds < 130 &&
                       !(looks[rounds] && stopping_is_precise(&sample.result, precisions[p])));
                covered += covers_one(&sample.result);
            }
            /* 95% less three standard errors of this simulation. */
            assert_in_range(covered, 1870, 2000);
            total += covered;
            runs += 2000;
        }
    print_message("covered %u of %u\n", total, runs);
    assert_true(total >= 0.95 * runs);
}

TEST(looks_are_few_and_never_end)
{
    unsigned count = 0, last = 0;
    for (unsigned rounds = 0; rounds < 1000; rounds++)
        if (stopping_may_look(rounds)) {
            count++;
            last = rounds;
        }
    assert_in_range(count, 8, 14);
    assert_true(last > 500);
}

TEST(too_few_rounds_give_no_interval_and_no_precision)
{
    synthetic_reset(&sample);
    for (int i = 0; i < 5; i++)
        synthetic_add(&sample, 100);
    assert_near(summary_throughput(&sample.result).median, 100);
    assert_true(isnan(summary_throughput(&sample.result).low));
    assert_false(stopping_is_precise(&sample.result, 0.5));
    synthetic_add(&sample, 103);
    assert_true(stopping_is_precise(&sample.result, 0.04));
    assert_false(stopping_is_precise(&sample.result, 0.02));
}

static double summarised(const char *key, const char *inner)
{
    json_t *summary = summary_json_of(&sample.result), *member = json_object_get(summary, key);
    double number = json_to_number(inner ? json_object_get(member, inner) : member);
    json_decref(summary);
    return number;
}

TEST(a_summary_holds_fairness_costs_and_metrics)
{
    double shares[] = {300, 100};
    synthetic_reset(&sample);
    for (int i = 0; i < 4; i++) {
        struct trial *trial = synthetic_add(&sample, i == 3 ? 0 : 400);
        trial->thread_ops = i == 3 ? NULL : shares;
        trial->thread_count = 2;
        trial->costs[COST_VOLUNTARY_SWITCHES] = i == 0 ? 12 : 0;
        values_set_number(&trial->metrics, "max_lag", i);
        values_set_number(&trial->metrics, "min_meals", i + 1);
        values_set_number(&trial->metrics, "retries", i * i);
    }
    assert_near(summarised("fairness", NULL), 0.8);
    assert_near(summarised("smallest_share", NULL), 0.25);
    assert_near(summarised("per_op", "voluntary_switches"), 0.01);
    assert_true(isnan(summarised("per_op", "cycles")) && isnan(summarised("wait_ns", "p50")));
    assert_near(summarised("empty_trials", NULL), 1);
    assert_near(summarised("metrics", "max_lag"), 3);
    assert_near(summarised("metrics", "min_meals"), 1);
    assert_near(summarised("metrics", "retries"), 2.5);

    sample.result.status = STATUS_VIOLATION;
    assert_true(isnan(summarised("throughput", "median")) && isnan(summarised("fairness", NULL)));
    assert_true(isnan(summarised("metrics", "retries")));
    for (int i = 0; i < 4; i++)
        values_free(&sample.trials[i].metrics);
}

TEST(waits_of_readers_do_not_hide_those_of_writers)
{
    static struct latency latency = {.acquisitions = 4, .handoffs = 1, .longest_run = 3};
    for (int i = 0; i < 10000; i++)
        histogram_record(&latency.shared_wait, 10);
    histogram_record(&latency.exclusive_wait, 50);
    synthetic_reset(&sample);
    synthetic_add(&sample, 1);
    sample.result.latency = &latency;
    assert_near(summarised("wait_ns", "p999"), 10);
    assert_near(summarised("wait_ns", "max"), 50);
    assert_near(summarised("exclusive_wait_ns", "p50"), 50);
    assert_near(summarised("handoff_rate", NULL), 0.25);
}

TEST(the_bounds_of_a_shift_are_those_of_all_the_differences_sorted)
{
    struct random random = random_seeded(3, 0);
    for (unsigned run = 0; run < 2000; run++) {
        size_t count = 1 + random_below(&random, MOST_FOR_SHIFT);
        double a[MOST_FOR_SHIFT], b[MOST_FOR_SHIFT], all[MOST_FOR_SHIFT * MOST_FOR_SHIFT];
        for (size_t i = 0; i < count; i++) {
            a[i] = log(random_below(&random, 20));
            b[i] = log(random_below(&random, 20));
        }
        for (size_t i = 0; i < count * count; i++)
            all[i] = ranks_difference(a[i / count], b[i % count]);
        ranks_sort(all, count * count);
        struct cut cut = {.depth = 1 + random_below(&random, (uint32_t)(count * count + 1) / 2)};
        struct bounds slow = ranks_bounds(all, count * count, cut),
                      fast = ranks_shift_bounds(a, b, count, cut);
        assert_true(slow.low == fast.low && slow.high == fast.high);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sign_cuts_match_the_binomial),
        cmocka_unit_test(rank_sum_cuts_match_the_tables),
        cmocka_unit_test(the_bounds_of_a_shift_are_those_of_all_the_differences_sorted),
        cmocka_unit_test(intervals_cover_the_median_whatever_the_noise),
        cmocka_unit_test(intervals_still_cover_when_a_run_stops_early),
        cmocka_unit_test(looks_are_few_and_never_end),
        cmocka_unit_test(too_few_rounds_give_no_interval_and_no_precision),
        cmocka_unit_test(a_summary_holds_fairness_costs_and_metrics),
        cmocka_unit_test(waits_of_readers_do_not_hide_those_of_writers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
