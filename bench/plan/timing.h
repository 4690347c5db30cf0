/* How long a timed trial warms up and measures. The plan sets where both start, and the trial
 * lengthens whichever the user left open until the rate has settled. */
#ifndef BENCH_PLAN_TIMING_H
#define BENCH_PLAN_TIMING_H

#include "bench/machine/clock.h"

#include <stdbool.h>

/* No time slice is taken to be shorter than this, though the scheduler's tick may be. */
#define USUAL_SLICE_NS (4 * NS_PER_MS)
/* With fewer operations in a window, one more or less moves its throughput by over 2%. */
#define FEW_OPERATIONS 50

struct timing {
    uint64_t warmup_ns, duration_ns;
    bool fixed_warmup, fixed_duration;
    /* The start of the warm-up, in which critical sections are stretched so that threads queue. */
    uint64_t queueing_ns;
    /* In a shorter warm-up or window, threads that share a CPU do not get enough turns on it. */
    uint64_t least_warmup_ns, least_duration_ns;
    uint64_t longest_ns; /* neither the warm-up nor the window is lengthened past this */
    /* Set if the lock starves nobody. A window in which some thread got no turn has then missed a
     * phase of the lock, such as another node's batch, whose rate may be quite different. */
    bool all_get_turns;
    bool paced; /* a timer sets the rate, so there is nothing to settle */
};

/* The operations that a window of `elapsed_ns` should hold before it closes. */
uint64_t timing_wanted_ops(unsigned threads, uint64_t elapsed_ns);
/* Returns how long a window takes to hold those operations, if each adds `op_ns`. */
double timing_window_ns(unsigned threads, double op_ns);
/* A window with fewer operations than this gives an unsettled figure. */
uint64_t timing_least_ops(unsigned threads);

#endif
