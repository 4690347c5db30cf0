/* The scaling fit, on curves whose parameters are known. */
#include "bench/analysis/stats/usl.h"
#include "tests/unit/synthetic.h"
#include "tests/unit/unit.h"

static const double threads[] = {1, 2, 4, 8, 12, 16, 24, 32, 48, 64};

#define POINTS COUNT_OF(threads)

static void draw_curve(struct usl_point *points, double sigma, double kappa)
{
    for (size_t i = 0; i < POINTS; i++) {
        double n = threads[i];
        points[i] = (struct usl_point){n, 1e7 * n / (1 + sigma * (n - 1) + kappa * n * (n - 1))};
    }
}

TEST(exact_curves_are_recovered_also_on_the_bounds)
{
    static const double sigmas[] = {0, 1e-3, 0.05, 0.6, 1}, kappas[] = {0, 1e-6, 1e-3, 0.3, 1};
    for (size_t s = 0; s < COUNT_OF(sigmas); s++)
        for (size_t k = 0; k < COUNT_OF(kappas); k++) {
            struct usl_point points[POINTS];
            draw_curve(points, sigmas[s], kappas[k]);
            struct usl usl = usl_fit(points, POINTS);
            assert_true(fabs(usl.sigma.value - sigmas[s]) < 1e-7);
            assert_true(fabs(usl.kappa.value - kappas[k]) <= 1e-5 * kappas[k]);
            assert_true(fabs(usl.lambda.value - 1e7) < 1);
            assert_int_equal(isinf(usl.peak_threads.value) != 0, kappas[k] == 0);
            assert_true(usl.describes_data);
        }
}

static bool holds(struct fitted figure, double truth)
{
    return figure.low <= truth && truth <= figure.high;
}

TEST(intervals_cover_the_true_parameters)
{
    struct random random = random_seeded(10, 0);
    unsigned sigma = 0, kappa = 0, peak = 0, projection = 0;
    for (int i = 0; i < 1000; i++) {
        struct usl_point points[POINTS];
        draw_curve(points, 0.05, 1e-3);
        for (size_t j = 0; j < POINTS; j++)
            points[j].throughput += 1e6 * log(noise_factor(&random, NOISE_NORMAL, 1));
        struct usl usl = usl_fit(points, POINTS);
        sigma += holds(usl.sigma, 0.05);
        kappa += holds(usl.kappa, 1e-3);
        peak += holds(usl.peak_threads, sqrt(950));
        projection += holds(usl_throughput(&usl, 101), 1e7 * 101 / (1 + 5 + 10.1));
    }
    assert_in_range(sigma, 930, 970);
    assert_in_range(kappa, 930, 970);
    assert_in_range(projection, 930, 970);
    assert_in_range(peak, 930, 1000);
}

TEST(other_shapes_are_not_described)
{
    struct usl_point collapse[POINTS], cliff[POINTS], superlinear[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        double n = threads[i];
        collapse[i] = (struct usl_point){n, n == 1 ? 100 : 12};
        cliff[i] = (struct usl_point){n, n <= 16 ? n : 4};
        superlinear[i] = (struct usl_point){n, n * n};
    }
    assert_false(usl_fit(collapse, POINTS).describes_data);
    assert_false(usl_fit(cliff, POINTS).describes_data);
    assert_false(usl_fit(superlinear, POINTS).describes_data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exact_curves_are_recovered_also_on_the_bounds),
        cmocka_unit_test(intervals_cover_the_true_parameters),
        cmocka_unit_test(other_shapes_are_not_described),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
