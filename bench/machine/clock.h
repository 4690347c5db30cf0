/* The one clock that everything is measured against. */
#ifndef BENCH_MACHINE_CLOCK_H
#define BENCH_MACHINE_CLOCK_H

#include <stdint.h>
#include <time.h>

#define NS_PER_MS UINT64_C(1000000)
#define NS_PER_SECOND UINT64_C(1000000000)

static inline uint64_t clock_read_ns(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * NS_PER_SECOND + (uint64_t)now.tv_nsec;
}

static inline uint64_t clock_now_ns(void)
{
    return clock_read_ns(CLOCK_MONOTONIC);
}

static inline void clock_sleep_until(uint64_t ns)
{
    struct timespec until = {(time_t)(ns / NS_PER_SECOND), (long)(ns % NS_PER_SECOND)};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
}

/* The period of the scheduler's tick, which the coarse clock follows. */
static inline uint64_t clock_tick_ns(void)
{
    struct timespec period = {0};
    clock_getres(CLOCK_MONOTONIC_COARSE, &period);
    return (uint64_t)period.tv_nsec;
}

struct clock_quality {
    double cost_ns;       /* of one reading */
    double resolution_ns; /* the smallest step seen between readings */
};

struct clock_quality clock_measure(void);

#endif
