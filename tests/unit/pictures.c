/* Properties of the pictures chosen from seeded random results. */
#include "tests/unit/unit.h"

#include "bench/base/random.h"
#include "bench/render/plot/choose.h"
#include "bench/render/plot/layout.h"
#include "bench/render/plot/scale.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SEEDS 40
#define PICK(random, ...)                                                                          \
    memory_copy_string(((const char *[]){                                                          \
        __VA_ARGS__})[random_below(random, COUNT_OF(((const char *[]){__VA_ARGS__})))])

/* Each case takes a time of its own, by which its point is known. */
static struct result_case random_case(struct random *random, unsigned locks, size_t number)
{
    struct result_case result = {
        .workload = PICK(random, "a b", "a-b"),
        .design = PICK(random, "single", "single", "sloppy", "atomic"),
        .placement = PICK(random, "cores", "cores", "cores", "scatter"),
        .threads = 1U << random_below(random, 4),
        .origin = random_below(random, 8) == 0,
        .trials = NEW(struct trial, 1),
        .trial_count = 1,
    };
    result.run = result.origin;
    result.oversubscribed = result.threads > 4;
    result.lock = strcmp(result.design, "atomic") == 0
                      ? memory_copy_string("none")
                      : text_format("lock-%u", random_below(random, locks));
    values_set_number(&result.params, "inside_ns",
                      random_below(random, 4) ? 0 : 50 * random_below(random, 4));
    if (strcmp(result.design, "sloppy") == 0)
        values_set_number(&result.params, "threshold", 1 + random_below(random, 3));
    if (random_below(random, 6) == 0)
        values_set_number(&result.params, "ops_per_thread", 1000);
    *result.trials = (struct trial){.ops = pow(10, random_below(random, 9)),
                                    .seconds = 1 + (double)number / 4096};
    return result;
}

static struct results random_results(uint64_t seed)
{
    struct random random = random_seeded(seed, 0);
    struct results results = {.complete = true, .origin_count = 2};
    for (unsigned origin = 0; origin < 2; origin++)
        *APPEND(results.runs, results.run_count) = (struct result_run){
            text_format("file %u", origin), origin, json_object(), json_object()};
    unsigned locks = 1 + random_below(&random, seed % 2 ? 3 : 14),
             tries = 1U << random_below(&random, 11);
    for (size_t number = 0; number < tries; number++) {
        struct result_case result = random_case(&random, locks, number);
        bool is_new = true;
        for (size_t i = 0; i < results.case_count; i++)
            is_new &= case_compare(&results.cases[i], &result, CASE_IDENTITY) != 0;
        if (is_new)
            *APPEND(results.cases, results.case_count) = result;
        else
            case_free(&result);
    }
    return results;
}

static bool shows(const struct picture *picture, double value)
{
    for (size_t p = 0; p < picture->panel_count; p++)
        for (size_t s = 0; s < picture->panels[p].series_count; s++) {
            const struct series *series = &picture->panels[p].series[s];
            for (size_t i = 0; series->role != ROLE_IDEAL && i < series->point_count; i++)
                if (series->points[i].y.median == value || series->points[i].x.median == value)
                    return true;
        }
    return false;
}

TEST(every_case_is_in_a_picture_that_is_always_drawn)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct results results = random_results(seed);
        struct gallery gallery = choose_pictures(&results);
        for (size_t c = 0; c < results.case_count; c++) {
            const struct trial *trial = results.cases[c].trials;
            bool fixed_work = values_find(&results.cases[c].params, "ops_per_thread"),
                 shown = false;
            double value = fixed_work ? trial->seconds * 1e9 : trial->ops / trial->seconds;
            for (size_t f = 0; !shown && f < gallery.count; f++)
                shown = gallery.pictures[f].tier == TIER_MAIN && shows(&gallery.pictures[f], value);
            assert_true(shown);
        }
        gallery_free(&gallery);
        results_free(&results);
    }
}

static void check_panel(const struct picture *picture, const struct layout *layout, size_t index)
{
    const struct panel *panel = &picture->panels[index];
    struct scale x = scale_of(picture, SIDE_X, 0, picture->panel_count, layout->width);
    struct scale y = scale_of(picture, SIDE_Y, layout->shared_y ? 0 : index,
                              layout->shared_y ? picture->panel_count : 1, layout->height);
    assert_true(x.tick_count > 0 && (y.tick_count > 0 || picture->y.unit == UNIT_NAMES));
    size_t curves = 0;
    for (size_t s = 0; s < panel->series_count; s++) {
        const struct series *series = &panel->series[s];
        curves += series->role == ROLE_CURVE;
        for (size_t i = 0; series->role <= ROLE_MARKS && i < series->point_count; i++) {
            const struct point *point = &series->points[i];
            double across = scale_position(&x, point->x.median),
                   up = scale_position(&y, point->y.median);
            assert_true(!point_is_drawn(point) || point->sunk ||
                        (across >= 0 && across <= 1 && up >= 0 && up <= 1));
        }
    }
    assert_in_range(curves, 0, STYLE_COLOURS);
}

TEST(panels_hold_their_points_and_few_curves_and_names_differ)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct results results = random_results(seed);
        struct gallery gallery = choose_pictures(&results);
        for (size_t f = 0; f < gallery.count; f++) {
            const struct picture *picture = &gallery.pictures[f];
            for (size_t other = 0; other < f; other++)
                assert_string_not_equal(picture->name, gallery.pictures[other].name);
            struct layout layout = layout_of(picture, 0, false);
            for (size_t p = 0; picture->kind == PICTURE_CHART && p < picture->panel_count; p += 3)
                check_panel(picture, &layout, p);
            layout_free(&layout);
        }
        gallery_free(&gallery);
        results_free(&results);
    }
}

TEST(what_is_left_out_is_counted)
{
    struct gallery gallery = {0};
    for (int i = 0; i < 50; i++)
        gallery_add(&gallery, PICTURE_NOTES, i < 45 ? TIER_MAIN : TIER_DERIVED, "w",
                    i < 45 ? "main" : "speed-up");
    char *left_out = choose_fewer(&gallery);
    assert_int_equal(gallery.count, 45);
    assert_string_equal(left_out, "5 more pictures (speed-up)");
    assert_null(choose_fewer(&gallery));
    free(left_out);
    gallery_free(&gallery);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_case_is_in_a_picture_that_is_always_drawn),
        cmocka_unit_test(panels_hold_their_points_and_few_curves_and_names_differ),
        cmocka_unit_test(what_is_left_out_is_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
