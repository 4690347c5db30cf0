/* How often scores, winners and fits are wrong, on seeded noise around known truths. */
#include "bench/analysis/rank/scoreboard.h"
#include "bench/analysis/stats/fit.h"
#include "bench/render/labels.h"
#include "tests/unit/grid.h"
#include "tests/unit/unit.h"

#include <stdio.h>
#include <stdlib.h>

#define RUNS 200

static struct synthetic sample;

struct world {
    unsigned locks, cells, rounds;
    enum noise noise;
    double step; /* lock i has step^i of the best's throughput, in every cell */
};

/* Each round has a speed of its own, which all cases share. */
static struct results simulate(struct random *random, struct world world)
{
    struct results results = grid_new();
    double speeds[MOST_ROUNDS];
    for (unsigned round = 0; round < world.rounds; round++)
        speeds[round] = noise_factor(random, NOISE_NORMAL, 0.05);
    for (unsigned i = 0; i < world.locks * world.cells; i++) {
        synthetic_reset(&sample);
        for (unsigned round = 0; round < world.rounds; round++)
            synthetic_add(&sample, pow(world.step, i % world.locks) * speeds[round] *
                                       noise_factor(random, world.noise, 0.1));
        grid_add(&results, "single", label_format("%u", i % world.locks).text, 1 + i / world.locks,
                 &sample);
    }
    return results;
}

TEST(intervals_cover_the_true_score_and_are_not_idly_wide)
{
    const char *sanitizer = getenv("SANITIZER");
    if (sanitizer && *sanitizer)
        return; /* the counts are the same in every build, and slow to get in this one */
    static const struct world worlds[] = {
        {2, 1, 6, NOISE_NORMAL, 0.7},     {3, 4, 15, NOISE_NORMAL, 0.5},
        {4, 4, 15, NOISE_SKEWED, 0.95},   {3, 4, 11, NOISE_CAUCHY, 0.8},
        {3, 4, 15, NOISE_TWO_PEAKS, 0.8}, {4, 8, 15, NOISE_NORMAL, 1}};
    for (size_t w = 0; w < COUNT_OF(worlds); w++) {
        struct random random = random_seeded(20, w);
        double covered = 0, width = 0, count = RUNS * worlds[w].locks;
        for (int run = 0; run < RUNS; run++) {
            struct results results = simulate(&random, worlds[w]);
            struct scoreboard board = scoreboard_of(&results, metric_throughput);
            for (size_t i = 0; i < board.locks.count; i++) {
                const struct score *score = board.locks.items[i].score;
                double truth = pow(worlds[w].step, *board.locks.items[i].name - '0');
                covered += score->low <= truth && truth <= score->high;
                width += log(score->high / score->low);
            }
            scoreboard_free(&board);
            results_free(&results);
        }
        printf("world %zu: %.1f%% covered, %.3f wide\n", w, 100 * covered / count, width / count);
        assert_true(covered / count >= 0.92 && width / count < 0.5);
    }
}

TEST(equal_locks_seldom_have_a_winner)
{
    for (unsigned locks = 2; locks <= 10; locks += 4) {
        struct random random = random_seeded(21, locks);
        struct results results = simulate(&random, (struct world){locks, 600, 15, NOISE_NORMAL, 1});
        struct cases cases = cases_of(&results);
        struct cells cells = cells_of_locks(cases, metric_throughput);
        cells_judge(cells, metric_throughput);
        unsigned winners = 0;
        for (size_t i = 0; i < cells.count; i++)
            winners += cells.items[i].unbeaten == 1;
        assert_int_equal(cells.count, 600);
        assert_in_range(winners, 0, 30);
        cells_free(&cells);
        cases_free(&cases);
        results_free(&results);
    }
}

/* Of RUNS noisy series that follow the law but for a factor at one thread. */
static unsigned contradicted(double at_one_thread)
{
    static const unsigned threads[] = {1, 2, 4, 8, 12, 16, 24, 32, 48, 64};
    struct random random = random_seeded(22, 0);
    unsigned count = 0;
    for (int run = 0; run < RUNS; run++) {
        struct results results = grid_new();
        for (size_t i = 0; i < COUNT_OF(threads); i++) {
            double n = threads[i], rate = n / (1 + 0.05 * (n - 1) + 1e-3 * n * (n - 1));
            synthetic_reset(&sample);
            for (int round = 0; round < 15; round++)
                synthetic_add(&sample, rate * (i ? 1 : at_one_thread) *
                                           noise_factor(&random, NOISE_NORMAL, 0.04));
            grid_add(&results, "single", "mcs", threads[i], &sample);
        }
        struct fits fits = fits_of(&results);
        count += fits.items->contradiction != NULL;
        assert_false(fits.items->contradiction && fits.items->usl.describes_data);
        free(fits.items);
        results_free(&results);
    }
    return count;
}

TEST(data_contradict_a_fit_only_if_they_leave_the_law)
{
    assert_in_range(contradicted(1), 0, RUNS / 20);
    assert_in_range(contradicted(0.75), RUNS - RUNS / 20, RUNS);
}

static void assert_lead(double ratio, double low, double high, const char *expected)
{
    struct label lead = label_lead(&(struct comparison){.ratio = ratio, .low = low, .high = high});
    assert_string_equal(lead.text, expected);
}

TEST(rounding_neither_narrows_an_interval_nor_hides_its_verdict)
{
    assert_lead(1.8, 1.719, 1.881, "1.80× (1.71–1.89)");
    assert_lead(1.01, 1.0042, 1.02, "1.010× (1.004–1.020)");
    assert_lead(0.5, 0.4, 0.625, "2.00× (1.60–2.50)");
    assert_lead(0.001, 0, 0.05, "1000× (20.0–∞)");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intervals_cover_the_true_score_and_are_not_idly_wide),
        cmocka_unit_test(equal_locks_seldom_have_a_winner),
        cmocka_unit_test(data_contradict_a_fit_only_if_they_leave_the_law),
        cmocka_unit_test(rounding_neither_narrows_an_interval_nor_hides_its_verdict),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
