/* The workload `records`, random work, and arrivals. */
#include "config.h"

#include "bench/workloads/arrivals.h"
#include "bench/workloads/records/records.h"
#include "tests/unit/rig.h"
#include "tests/unit/unit.h"

#include <math.h>

static const char *const designs[] = {"exclusive", "rw", "combining", "seqlock",
#ifdef HAVE_URCU
                                      "rcu"
#endif
};

TEST(every_design_counts_its_writes)
{
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        struct rig rig;
        rig_init(&rig, "records", designs[i], 3);
        rig_set(&rig, "locks", 5);
        rig_set(&rig, "lines", 3);
        rig_set(&rig, "reads", 30);
        rig_set(&rig, "private", 100);
        rig_set(&rig, "nested", rig.design->flags & DESIGN_NEEDS_TRY ? 1 : 3);
        rig_run_all(&rig, 5000);
        rig_expect_ok(&rig);
        assert_in_range(records_sum_tallies(&rig.setup).reads, 4300, 4700);
        assert_int_equal(records_tally(rig.setup.workers[2])->private_lines[1].writes, 5000);
        records_tally(rig.setup.workers[0])->reads--;
        rig_expect_violation(&rig, "writes");
    }
}

TEST(racing_writes_are_caught)
{
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        struct rig rig;
        rig_init(&rig, "records", designs[i], 2);
        if (rig.design->flags & DESIGN_NEEDS_TRY)
            continue; /* the intruder would wait for its server */
        rig_start(&rig);
        rig_race(&rig, 0, 1, 9);
        rig_expect_violation(&rig, "lost 9 of 10 writes");
    }
}

/* Thread 0 reads once, and thread 1 reads and writes in the middle of that. */
static void write_during_a_read(struct rig *rig, const char *design)
{
    rig_init(rig, "records", design, 2);
    rig_set(rig, "reads", 50);
    rig_start(rig);
    struct records *records = (struct records *)rig->instance;
    struct random *reader = &rig->setup.workers[0]->random;
    for (struct random next = *reader; !chance_draw(records->reads, &next);)
        *reader = next;
    rig_race(rig, 0, 1, 30);
}

TEST(a_write_during_a_read_is_caught_retried_or_unseen)
{
    struct rig rig;
    write_during_a_read(&rig, "rw");
    rig_expect_violation(&rig, "1 of 31 operations saw their record change");
    write_during_a_read(&rig, "seqlock");
    rig_expect_ok(&rig);
    assert_int_equal(records_sum_tallies(&rig.setup).retries, 1);
#ifdef HAVE_URCU
    write_during_a_read(&rig, "rcu");
    rig_expect_ok(&rig);
#endif
}

TEST(every_line_is_checked)
{
    struct rig rig;
    rig_init(&rig, "records", "exclusive", 1);
    rig_set(&rig, "lines", 16);
    rig_set(&rig, "reads", 100);
    rig_start(&rig);
    struct line *last = records_lines((struct records *)rig.instance, 0) + 15;
    last->writes = 1;
    rig_run(&rig, 0, 7);
    rig_expect_violation(&rig, "1 of 1 records have lines that disagree");
    last->writes = 0;
    rig_expect_violation(&rig, "7 of 7 operations");
}

TEST(nested_records_are_different_and_in_order)
{
    for (unsigned locks = MOST_NESTED; locks <= 3 * MOST_NESTED; locks += MOST_NESTED) {
        struct rig rig;
        rig_init(&rig, "records", "exclusive", 1);
        rig_set(&rig, "locks", locks);
        rig_set(&rig, "nested", MOST_NESTED);
        rig_set(&rig, "skew", locks == MOST_NESTED ? 0 : 2);
        rig_start(&rig);
        for (uint32_t round = 0; round < 1000; round++) {
            struct records_op op = {.numbers = {round % locks}};
            records_choose_nested((struct records *)rig.instance, &op, rig.setup.workers[0]);
            for (size_t i = 1; i < MOST_NESTED; i++)
                assert_in_range(op.numbers[i], op.numbers[i - 1] + 1, locks - 1);
        }
    }
}

TEST(random_work_keeps_its_mean_and_has_its_shape)
{
    const struct {
        enum spread spread;
        double variance, share_above_mean;
    } shapes[] = {{SPREAD_UNIFORM, 1 / 3.0, 0.5}, {SPREAD_EXPONENTIAL, 1, exp(-1)}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        for (uint64_t mean = 10; mean < UINT64_C(1) << 44; mean *= 1000) {
            struct rig rig;
            rig_init(&rig, "records", "exclusive", 1);
            struct spreader spreader = spreader_new(&rig.arena, shapes[i].spread, mean);
            double sum = 0, squares = 0, neighbours = 0, above = 0, last = 0, count = 200000;
            for (int draw = 0; draw < count; draw++) {
                double off = (double)spreader_draw(&spreader, mean) / (double)mean - 1;
                sum += off;
                squares += off * off;
                neighbours += off * last;
                above += off > 0;
                last = off;
            }
            assert_true(fabs(sum / count) < 0.01 && fabs(neighbours / count) < 0.01);
            assert_true(fabs(squares / count - shapes[i].variance) < 0.03);
            assert_true(fabs(above / count - shapes[i].share_above_mean) < 0.03);
        }
    }
}

TEST(a_backlog_counts_with_the_time_that_it_has_waited)
{
    static struct window_times times = {.opened_ns = 1, .closed_ns = 1000000000};
    static struct arrivals arrivals = {.mean_gap_ns = 1000, .start_ns = 1, .due_ns = 9e8 - 1};
    arrivals.times = &times;
    static struct responses seen;
    arrivals_gather(&arrivals, &seen);
    assert_int_equal(seen.backlog, 100001);
    assert_int_equal(seen.ns.count, 100001);
    assert_int_equal(seen.ns.max, 100000000);
    assert_true(fabs(histogram_quantile(&seen.ns, 0.5) / 5e7 - 1) < 0.03);

    arrivals.due_ns = 1e9;
    arrivals_gather(&arrivals, &seen);
    assert_int_equal(seen.backlog, 100001);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_design_counts_its_writes),
        cmocka_unit_test(racing_writes_are_caught),
        cmocka_unit_test(a_write_during_a_read_is_caught_retried_or_unseen),
        cmocka_unit_test(every_line_is_checked),
        cmocka_unit_test(nested_records_are_different_and_in_order),
        cmocka_unit_test(random_work_keeps_its_mean_and_has_its_shape),
        cmocka_unit_test(a_backlog_counts_with_the_time_that_it_has_waited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
