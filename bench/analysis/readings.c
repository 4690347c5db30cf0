#include "bench/analysis/readings.h"

#include "bench/analysis/ranks.h"
#include "bench/analysis/summary.h"
#include "bench/analysis/traits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ANY_CASE const struct result_case *result __attribute__((unused))
#define ANY_METRIC const struct metric *metric __attribute__((unused))

double read_throughput(ANY_METRIC, ANY_CASE, const struct trial *trial)
{
    return trial_throughput(trial);
}

double read_seconds(ANY_METRIC, ANY_CASE, const struct trial *trial)
{
    return trial->seconds;
}

/* Jain, Chiu and Hawe, "A quantitative measure of fairness and discrimination for resource
 * allocation in shared computer systems", 1984. */
double read_fairness(ANY_METRIC, const struct result_case *result, const struct trial *trial)
{
    const double *shares = trial_shares(trial, case_has_fixed_work(result));
    double sum = 0, squares = 0;
    for (unsigned i = 0; shares && i < trial->thread_count; i++) {
        sum += shares[i];
        squares += shares[i] * shares[i];
    }
    return squares > 0 ? sum * sum / (trial->thread_count * squares) : NAN;
}

double read_smallest_share(ANY_METRIC, const struct result_case *result, const struct trial *trial)
{
    const double *shares = trial_shares(trial, case_has_fixed_work(result));
    double sum = 0, least = INFINITY;
    for (unsigned i = 0; shares && i < trial->thread_count; i++) {
        sum += shares[i];
        least = fmin(least, shares[i]);
    }
    return sum > 0 ? least / sum : NAN;
}

double read_cost(const struct metric *metric, ANY_CASE, const struct trial *trial)
{
    return trial->ops > 0 ? trial->costs[metric->cost] / trial->ops : NAN;
}

double read_response(const struct metric *metric, ANY_CASE, const struct trial *trial)
{
    return trial->response ? trial->response->ns[metric->response] : NAN;
}

double pool_longest_response(const struct metric *metric, const struct result_case *result)
{
    double longest = NAN;
    for (size_t i = 0; i < result->trial_count; i++)
        longest = fmax(longest, read_response(metric, result, &result->trials[i]));
    return longest;
}

double read_own(const struct metric *metric, ANY_CASE, const struct trial *trial)
{
    return values_number(&trial->metrics, metric->key);
}

/* A ratio of totals: most trials have no context switch, and a median would hide the rest. */
static double total_per_op(const struct trial *trials, size_t count, enum cost cost)
{
    double used = 0, ops = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(trials[i].costs[cost])) {
            used += trials[i].costs[cost];
            ops += trials[i].ops;
        }
    }
    return ops > 0 ? used / ops : NAN;
}

/* The trials that count events give only what the others lack. */
static double cost_per_op(const struct result_case *result, enum cost cost)
{
    double per_op = total_per_op(result->trials, result->trial_count, cost);
    return isnan(per_op) ? total_per_op(result->event_trials, result->event_trial_count, cost)
                         : per_op;
}

double pool_cost(const struct metric *metric, const struct result_case *result)
{
    return cost_per_op(result, metric->cost);
}

double pool_switches(ANY_METRIC, const struct result_case *result)
{
    return cost_per_op(result, COST_VOLUNTARY_SWITCHES) +
           cost_per_op(result, COST_INVOLUNTARY_SWITCHES);
}

static double quantile_of(const struct histogram *waits, double quantile)
{
    return quantile == 1 && waits->count ? (double)waits->max : histogram_quantile(waits, quantile);
}

double pool_wait(const struct metric *metric, const struct result_case *result)
{
    if (!result->latency)
        return NAN;
    struct histogram all = result->latency->exclusive_wait;
    histogram_merge(&all, &result->latency->shared_wait);
    return quantile_of(&all, metric->quantile);
}

/* Only where some acquisitions were shared: otherwise it would repeat the wait of all. */
double pool_exclusive_wait(const struct metric *metric, const struct result_case *result)
{
    const struct latency *latency = result->latency;
    return latency && latency->shared_wait.count
               ? quantile_of(&latency->exclusive_wait, metric->quantile)
               : NAN;
}

double pool_handoff_rate(ANY_METRIC, const struct result_case *result)
{
    const struct latency *latency = result->latency;
    return latency && latency->acquisitions
               ? (double)latency->handoffs / (double)latency->acquisitions
               : NAN;
}

double pool_longest_run(ANY_METRIC, const struct result_case *result)
{
    const struct latency *latency = result->latency;
    return latency && latency->acquisitions ? (double)latency->longest_run : NAN;
}

/* With threads set aside to write, this is how well they fare among the readers. */
double pool_writers_share(ANY_METRIC, const struct result_case *result)
{
    static const struct metric updates = {.key = "update_share"};
    return values_number(&result->params, "writers") > 0 ? pool_own(&updates, result) : NAN;
}

double pool_own(const struct metric *metric, const struct result_case *result)
{
    double *values = NEW(double, result->trial_count);
    size_t count = 0;
    for (size_t i = 0; i < result->trial_count; i++) {
        values[count] = read_own(metric, result, &result->trials[i]);
        count += isnan(values[count]) ? 0 : 1;
    }
    ranks_sort(values, count);
    double pooled = count && strncmp(metric->key, "max_", 4) == 0   ? values[count - 1]
                    : count && strncmp(metric->key, "min_", 4) == 0 ? values[0]
                                                                    : ranks_median(values, count);
    free(values);
    return pooled;
}
