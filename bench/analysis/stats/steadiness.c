#include "bench/analysis/stats/steadiness.h"

#include "bench/analysis/stats/metrics.h"
#include "bench/analysis/traits.h"

#include <math.h>

/* Noise alone seldom lifts a mean this far above the median. */
#define BURST_FACTOR 2

/* A backlog counts as growing only if it exceeds both of these, since chance or one short pause can
 * explain a smaller one. */
#define BACKLOG_SHARE 0.03
#define BACKLOG_BY_CHANCE(threads) (10 + 3 * (double)(threads))

/* In a convoy an operation costs at least this many context switches, and takes this many times as
 * long as its work. */
#define CONVOY_SWITCHES 0.2
#define CONVOY_SLOWDOWN 2
/* Waiters that only spin are switched out once a time slice, and a burst of operations follows.
 * Their convoy shows in the time of an operation, which is far beyond any hand-over's. */
#define SPINNING_CONVOY_NS 20e3
#define SPINNING_CONVOY_SLOWDOWN 10

enum steadiness queue_steadiness_of(const struct result_case *result)
{
    size_t known = 0, behind = 0;
    for (size_t i = 0; i < result->trial_count; i++) {
        const struct trial *trial = &result->trials[i];
        double backlog = trial->response ? trial->response->backlog : NAN;
        known += backlog >= 0;
        behind += backlog > fmax(BACKLOG_SHARE * trial->ops, BACKLOG_BY_CHANCE(result->threads));
    }
    if (known == 0)
        return STEADINESS_UNKNOWN;
    return 2 * behind > known ? STEADINESS_UNSETTLED : STEADINESS_SETTLED;
}

/* A longer run gives the mean rate. If rare bursts make up most of that, the median misses them. */
static bool has_rare_bursts(const struct result_case *result)
{
    double sum = 0;
    for (size_t i = 0; i < result->trial_count; i++)
        sum += result->trials[i].ops / result->trials[i].seconds;
    return sum / (double)result->trial_count >
           BURST_FACTOR * metric_estimate(metric_throughput, result).median;
}

/* The figure is a median, so it stands as long as most trials do. */
enum steadiness steadiness_of(const struct result_case *result)
{
    if (queue_steadiness_of(result) == STEADINESS_UNSETTLED)
        return STEADINESS_UNSETTLED;
    size_t known = 0, settled = 0;
    for (size_t i = 0; i < result->trial_count; i++) {
        known += result->trials[i].steadiness != STEADINESS_UNKNOWN;
        settled += result->trials[i].steadiness == STEADINESS_SETTLED;
    }
    if (known == 0)
        return STEADINESS_UNKNOWN;
    return 2 * settled > known && !has_rare_bursts(result) ? STEADINESS_SETTLED
                                                           : STEADINESS_UNSETTLED;
}

bool case_is_unsettled(const struct result_case *result)
{
    return steadiness_of(result) == STEADINESS_UNSETTLED;
}

bool case_is_overloaded(const struct result_case *result)
{
    return queue_steadiness_of(result) == STEADINESS_UNSETTLED;
}

bool case_shows_convoys(const struct result_case *result)
{
    return case_is_measured(result) &&
           (!result->oversubscribed || (!case_workload_is(result, WORKLOAD_SELF_TIMED) &&
                                        !isnan(result->trials->costs[COST_INVOLUNTARY_SWITCHES])));
}

/* Sleeping is normal for a lock that lets newcomers go first, so it counts only under a lock that
 * is known to keep an order. */
bool case_is_convoy(const struct result_case *result)
{
    if (!result->oversubscribed || !case_shows_convoys(result) || case_takes_no_lock(result))
        return false;
    const struct ls_lock_ops *lock = lock_named(result->lock);
    double work_ns = fmax(values_number(&result->params, PARAM_INSIDE), 0) +
                     fmax(values_number(&result->params, PARAM_OUTSIDE), 0);
    size_t in_convoy = 0;
    for (size_t i = 0; (!lock || lock->fairness != LS_UNFAIR) && i < result->trial_count; i++) {
        const struct trial *trial = &result->trials[i];
        double switches = trial->costs[COST_INVOLUNTARY_SWITCHES] +
                          (lock ? fmax(trial->costs[COST_VOLUNTARY_SWITCHES], 0) : 0);
        double op_ns = trial->seconds * 1e9 / trial->ops;
        in_convoy +=
            (switches >= CONVOY_SWITCHES * trial->ops && op_ns > CONVOY_SLOWDOWN * work_ns) ||
            (lock && op_ns > SPINNING_CONVOY_NS + SPINNING_CONVOY_SLOWDOWN * work_ns);
    }
    return 2 * in_convoy > result->trial_count && !case_is_open(result);
}
