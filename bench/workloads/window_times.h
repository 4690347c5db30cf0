/* When a trial's window opened and closed, for whatever its threads record of themselves. The main
 * thread may drop a window and open another, and a thread that sees this forgets what it has. */
#ifndef BENCH_WORKLOADS_WINDOW_TIMES_H
#define BENCH_WORKLOADS_WINDOW_TIMES_H

#include <stdatomic.h>
#include <stdint.h>

/* Each is 0 until it has happened. */
struct window_times {
    _Atomic uint64_t opened_ns, closed_ns;
};

static inline uint64_t window_opened_ns(const struct window_times *times)
{
    return atomic_load_explicit(&times->opened_ns, memory_order_relaxed);
}

static inline uint64_t window_closed_ns(const struct window_times *times)
{
    return atomic_load_explicit(&times->closed_ns, memory_order_relaxed);
}

#endif
