#include "bench/analysis/steadiness.h"

#include "bench/analysis/metrics.h"

/* Noise alone seldom lifts a mean this far above the median. */
#define BURST_FACTOR 2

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
