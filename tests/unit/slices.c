/* What the slices of a window say of its rate, and samples of the speed of a CPU. */
#include "tests/unit/unit.h"

#include "bench/base/memory.h"
#include "bench/run/slices.h"
#include "bench/run/speed.h"

#include <math.h>

static struct slices slices_of(const uint64_t *ops, size_t count)
{
    struct slices slices = {.count = (unsigned)count, .marks = {{7, 1000}}};
    for (size_t i = 0; i < count; i++)
        slices.marks[i + 1] =
            (struct mark){slices.marks[i].at_ns + 5000000, slices.marks[i].ops + ops[i]};
    return slices;
}

#define SLICES(...) slices_of((uint64_t[]){__VA_ARGS__}, COUNT_OF(((uint64_t[]){__VA_ARGS__})))

static enum course course_of(struct slices slices)
{
    return slices_course(&slices);
}

TEST(noise_and_the_luck_of_small_counts_are_steady)
{
    assert_int_equal(course_of(SLICES(100000, 80000, 120000, 110000)), COURSE_STEADY);
    assert_int_equal(course_of(SLICES(7, 8, 3, 5)), COURSE_STEADY);
    assert_int_equal(course_of(SLICES(1, 2, 0, 0)), COURSE_STEADY);
    assert_int_equal(course_of(SLICES(12345)), COURSE_STEADY);
}

TEST(a_trend_in_either_direction_is_drift)
{
    assert_int_equal(course_of(SLICES(100000, 90000, 60000, 50000)), COURSE_DRIFTING);
    assert_int_equal(course_of(SLICES(50000, 60000, 75000, 90000, 100000)), COURSE_DRIFTING);
}

TEST(a_convoy_shows_wherever_it_begins)
{
    assert_int_equal(course_of(SLICES(900, 9, 10, 9)), COURSE_COLLAPSED);
    assert_int_equal(course_of(SLICES(75000, 75000, 9000, 9)), COURSE_COLLAPSED);
    assert_int_equal(course_of(SLICES(75000, 75000, 75000, 75000, 75000, 75000, 75000, 9)),
                     COURSE_DRIFTING);
}

TEST(a_burst_is_kept_and_needs_a_second)
{
    assert_int_equal(course_of(SLICES(9, 10, 75000, 75000)), COURSE_DRIFTING);
    assert_int_equal(course_of(SLICES(25, 7000, 25, 25)), COURSE_DRIFTING);
    assert_int_equal(course_of(SLICES(25, 25, 7000, 25, 25)), COURSE_DRIFTING);
    assert_int_equal(course_of(SLICES(50, 50, 7000, 50, 50, 7000)), COURSE_STEADY);
}

TEST(a_slice_that_ran_long_counts_by_its_rate)
{
    struct slices slices = SLICES(1000, 1000, 1000, 10000);
    assert_int_equal(course_of(slices), COURSE_DRIFTING);
    slices.marks[4].at_ns += 45000000;
    assert_int_equal(course_of(slices), COURSE_STEADY);
}

TEST(joining_keeps_every_operation)
{
    struct slices slices = SLICES(1, 2, 3, 4, 5, 6, 7, 8);
    slices_join(&slices);
    assert_int_equal(slices.count, 4);
    assert_int_equal(slices_span(&slices, 0, 4).ops, 36);
    assert_int_equal(slices_span(&slices, 1, 2).ops, 7);
    assert_int_equal(slices_span(&slices, 3, 4).at_ns, 10000000);
}

TEST(a_speed_follows_a_lasting_change_and_not_a_passing_one)
{
    struct speed speed = {.steps_per_ns = 1};
    assert_true(speed_follow(&speed, 0.5) == 2 && speed_follow(&speed, 1) == 1);
    assert_true(speed_follow(&speed, 0.5) == 2 && speed_follow(&speed, 2) == 0.5);
    assert_true(isnan(speed_follow(&speed, NAN)) && isnan(speed_follow(&speed, 0)));
    assert_true(speed_follow(&speed, 2) == 0.5 && speed.steps_per_ns == 2);
    speed_follow(&speed, 2.1);
    assert_true(speed.steps_per_ns < 2.02);
    for (int i = 0; i < 30; i++)
        speed_follow(&speed, 2.1);
    assert_true(fabs(speed.steps_per_ns - 2.1) < 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_and_the_luck_of_small_counts_are_steady),
        cmocka_unit_test(a_trend_in_either_direction_is_drift),
        cmocka_unit_test(a_convoy_shows_wherever_it_begins),
        cmocka_unit_test(a_burst_is_kept_and_needs_a_second),
        cmocka_unit_test(a_slice_that_ran_long_counts_by_its_rate),
        cmocka_unit_test(joining_keeps_every_operation),
        cmocka_unit_test(a_speed_follows_a_lasting_change_and_not_a_passing_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
