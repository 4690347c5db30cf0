#include "bench/plan/plan.h"

#include <math.h>

/* An open loop is judged by its slowest responses. Measuring those takes many arrivals, and enough
 * time for rare pauses to occur. */
#define OPEN_WARMUP_NS (10 * NS_PER_MS)
#define OPEN_DURATION_NS (300 * NS_PER_MS)
#define OPEN_ARRIVALS 1000
#define PATIENCE_NS (2 * NS_PER_SECOND)
#define MOST_PATIENCE_NS (30 * NS_PER_SECOND)

/* Where threads share CPUs, these are the time slices that a window must hold in all and for each
 * thread. */
#define SLICES_PER_WINDOW 25
#define SLICES_PER_THREAD 10

/* If equal threads do m operations each at random, their fairness reads as m / (m + 1). So 20
 * operations each are worth a short wait. Threads that take turns read as fair with far fewer. */
#define AMPLE_OPS_PER_THREAD 20
#define SHORT_WAIT_NS (200 * NS_PER_MS)
#define ENOUGH_OPS_PER_THREAD 5
#define LEAST_OPS_PER_THREAD 3
#define LEAST_OPS 20

static uint64_t larger(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

uint64_t timing_wanted_ops(unsigned threads, uint64_t elapsed_ns)
{
    uint64_t each = elapsed_ns < SHORT_WAIT_NS ? AMPLE_OPS_PER_THREAD : ENOUGH_OPS_PER_THREAD;
    return larger(FEW_OPERATIONS, each * threads);
}

double timing_window_ns(unsigned threads, double op_ns)
{
    return fmax(fmin(SHORT_WAIT_NS, op_ns * (double)timing_wanted_ops(threads, 0)),
                op_ns * (double)timing_wanted_ops(threads, SHORT_WAIT_NS));
}

uint64_t timing_least_ops(unsigned threads)
{
    return larger(LEAST_OPS, (uint64_t)LEAST_OPS_PER_THREAD * threads);
}

/* The patience is twice the time that the wanted operations take if no two of them overlap, within
 * fixed bounds. */
static uint64_t patience_ns(const struct plan_case *planned)
{
    double needed_ns = timing_window_ns(planned->layout.threads,
                                        (double)(planned->inside_ns + planned->outside_ns));
    return (uint64_t)fmax(PATIENCE_NS, fmin(2 * needed_ns, MOST_PATIENCE_NS));
}

struct timing plan_case_timing(const struct plan_case *planned)
{
    const struct thread_layout *layout = &planned->layout;
    struct timing timing = {.warmup_ns = key_default(KEY_WARMUP),
                            .duration_ns = key_default(KEY_DURATION),
                            .longest_ns = patience_ns(planned),
                            .all_get_turns = planned->lock->ops->fairness != LS_UNFAIR &&
                                             planned->workload->flags & WORKLOAD_INDEPENDENT,
                            .paced = planned->workload->flags & WORKLOAD_PACED};
    if (layout->threads > layout->cpu_count && !timing.paced) {
        uint64_t slice_ns = planned->slice_ns, rotation_ns = slice_ns * thread_layout_depth(layout);
        uint64_t duration_ns =
            larger(SLICES_PER_WINDOW * slice_ns, SLICES_PER_THREAD * rotation_ns);
        timing.least_warmup_ns = rotation_ns + slice_ns;
        timing.least_duration_ns = duration_ns / 2;
        timing.warmup_ns = smaller(timing.least_warmup_ns + 3 * rotation_ns / 2, PATIENCE_NS);
        timing.duration_ns = smaller(duration_ns, PATIENCE_NS);
    }
    if (planned->rate) {
        uint64_t arrivals_ns = smaller(OPEN_ARRIVALS * NS_PER_SECOND / planned->rate, PATIENCE_NS);
        timing.warmup_ns = larger(timing.warmup_ns, OPEN_WARMUP_NS);
        timing.duration_ns = larger(timing.duration_ns, larger(arrivals_ns, OPEN_DURATION_NS));
    }
    timing.fixed_warmup = planned->fixed_warmup || timing.paced;
    timing.fixed_duration = planned->fixed_duration || timing.paced;
    if (planned->fixed_warmup)
        timing.warmup_ns = planned->warmup_ns;
    if (planned->fixed_duration)
        timing.duration_ns = planned->duration_ns;
    /* An open loop gets no stretched critical sections, because they would leave a backlog. */
    timing.queueing_ns = planned->rate ? 0 : smaller(timing.least_warmup_ns, timing.warmup_ns / 2);
    return timing;
}
