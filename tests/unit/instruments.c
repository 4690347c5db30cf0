/* The clock, calibrated work and event counters. */
#include "tests/unit/unit.h"

#include "bench/machine/clock.h"
#include "bench/machine/counters.h"
#include "bench/machine/work.h"

#include <linux/perf_event.h>
#include <math.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

TEST(the_clock_has_a_cost_and_a_resolution)
{
    struct clock_quality quality = clock_measure();
    assert_true(quality.cost_ns > 0 && isfinite(quality.cost_ns));
    assert_true(quality.resolution_ns >= 1 && quality.resolution_ns < 1e9);
}

TEST(work_is_one_chain)
{
    assert_int_equal(work_run(7, 0), 7);
    assert_int_equal(work_run(work_run(7, 60), 40), work_run(7, 100));
    assert_int_not_equal(work_run(7, 100), work_run(8, 100));
}

/* No processor takes ten dependent steps in a nanosecond; a loop that was optimised away does. */
TEST(work_is_really_done)
{
    double steps_per_ns = work_calibrate();
    assert_true(steps_per_ns > 0 && steps_per_ns < 10);
    uint64_t start = clock_now_ns();
    work_run(1, 20 * NS_PER_MS);
    assert_true(clock_now_ns() - start > 2 * NS_PER_MS);
}

TEST(counts_are_scaled_by_the_time_they_ran)
{
    struct counters_reading before = {{{100, 1000, 1000}, {5, 1000, 500}}};
    struct counters_reading after = {{{400, 5000, 2000}, {5, 5000, 500}}};
    assert_true(counters_between(&before, &after, COUNTER_CYCLES) == 1200);
    assert_true(isnan(counters_between(&before, &after, COUNTER_INSTRUCTIONS)));
}

#define PAGES 200
#define NO_SUCH_EVENT                                                                              \
    {                                                                                              \
        PERF_TYPE_SOFTWARE, 9999                                                                   \
    }

static void *fault_pages(void *unused)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    for (int i = 0; i < PAGES; i++) {
        volatile char *memory = mmap(NULL, page, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (memory == MAP_FAILED)
            break;
        *memory = 1;
        munmap((void *)memory, page);
    }
    return unused;
}

TEST(software_events_are_counted_in_later_threads)
{
    static const struct counter_event events[] = {{PERF_TYPE_SOFTWARE, PERF_COUNT_SW_TASK_CLOCK},
                                                  {PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS},
                                                  NO_SUCH_EVENT};
    struct counters counters;
    struct error why_not;
    if (!counters_open_events(&counters, events, &why_not)) {
        print_message("%s\n", why_not.message);
        return; /* the kernel allows no events here, so there are none to check */
    }
    struct counters_reading before = counters_read(&counters);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, fault_pages, NULL), 0);
    pthread_join(thread, NULL);
    struct counters_reading after = counters_read(&counters);
    counters_close(&counters);
    assert_true(counters_between(&before, &after, 0) > 0);
    assert_true(counters_between(&before, &after, 1) >= PAGES);
    assert_true(isnan(counters_between(&before, &after, 2)));
}

TEST(missing_counters_give_a_reason_and_no_figure)
{
    static const struct counter_event events[] = {NO_SUCH_EVENT, NO_SUCH_EVENT, NO_SUCH_EVENT};
    struct counters counters;
    struct error why_not = {0};
    assert_false(counters_open_events(&counters, events, &why_not));
    assert_true(strlen(why_not.message) > 0);
    struct counters_reading before = counters_read(&counters), after = counters_read(&counters);
    assert_true(isnan(counters_between(&before, &after, COUNTER_CYCLES)));
    counters_close(&counters);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_clock_has_a_cost_and_a_resolution),
        cmocka_unit_test(work_is_one_chain),
        cmocka_unit_test(work_is_really_done),
        cmocka_unit_test(counts_are_scaled_by_the_time_they_ran),
        cmocka_unit_test(software_events_are_counted_in_later_threads),
        cmocka_unit_test(missing_counters_give_a_reason_and_no_figure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
