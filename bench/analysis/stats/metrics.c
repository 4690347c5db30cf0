#include "bench/analysis/stats/metrics.h"

#include "bench/analysis/stats/ranks.h"
#include "bench/analysis/traits.h"
#include "bench/base/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double trial_throughput(const struct trial *trial)
{
    return trial->ops / trial->seconds;
}

#define ANY_CASE const struct result_case *result __attribute__((unused))
#define ANY_METRIC const struct metric *metric __attribute__((unused))

static double read_throughput(ANY_METRIC, ANY_CASE, const struct trial *trial)
{
    return trial_throughput(trial);
}

static double read_seconds(ANY_METRIC, ANY_CASE, const struct trial *trial)
{
    return trial->seconds;
}

/* Jain, Chiu and Hawe, "A quantitative measure of fairness and discrimination for resource
 * allocation in shared computer systems", 1984. */
static double read_fairness(ANY_METRIC, const struct result_case *result, const struct trial *trial)
{
    const double *shares = trial_shares(trial, case_has_fixed_work(result));
    double sum = 0, squares = 0;
    for (unsigned i = 0; shares && i < trial->thread_count; i++) {
        sum += shares[i];
        squares += shares[i] * shares[i];
    }
    return squares > 0 ? sum * sum / (trial->thread_count * squares) : NAN;
}

static double read_smallest_share(ANY_METRIC, const struct result_case *result,
                                  const struct trial *trial)
{
    const double *shares = trial_shares(trial, case_has_fixed_work(result));
    double sum = 0, least = INFINITY;
    for (unsigned i = 0; shares && i < trial->thread_count; i++) {
        sum += shares[i];
        least = fmin(least, shares[i]);
    }
    return sum > 0 ? least / sum : NAN;
}

static double read_cost(const struct metric *metric, ANY_CASE, const struct trial *trial)
{
    return trial->ops > 0 ? trial->costs[metric->cost] / trial->ops : NAN;
}

static double read_response(const struct metric *metric, ANY_CASE, const struct trial *trial)
{
    return trial->response ? trial->response->ns[metric->response] : NAN;
}

static double pool_longest_response(const struct metric *metric, const struct result_case *result)
{
    double longest = NAN;
    for (size_t i = 0; i < result->trial_count; i++)
        longest = fmax(longest, read_response(metric, result, &result->trials[i]));
    return longest;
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

static double pool_cost(const struct metric *metric, const struct result_case *result)
{
    return cost_per_op(result, metric->cost);
}

static double pool_switches(ANY_METRIC, const struct result_case *result)
{
    return cost_per_op(result, COST_VOLUNTARY_SWITCHES) +
           cost_per_op(result, COST_INVOLUNTARY_SWITCHES);
}

static double quantile_of(const struct histogram *waits, double quantile)
{
    return quantile == 1 && waits->count ? (double)waits->max : histogram_quantile(waits, quantile);
}

static double pool_wait(const struct metric *metric, const struct result_case *result)
{
    if (!result->latency)
        return NAN;
    struct histogram all = result->latency->exclusive_wait;
    histogram_merge(&all, &result->latency->shared_wait);
    return quantile_of(&all, metric->quantile);
}

/* Only where some acquisitions were shared: otherwise it would repeat the wait of all. */
static double pool_exclusive_wait(const struct metric *metric, const struct result_case *result)
{
    const struct latency *latency = result->latency;
    return latency && latency->shared_wait.count
               ? quantile_of(&latency->exclusive_wait, metric->quantile)
               : NAN;
}

static double pool_handoff_rate(ANY_METRIC, const struct result_case *result)
{
    const struct latency *latency = result->latency;
    return latency && latency->acquisitions
               ? (double)latency->handoffs / (double)latency->acquisitions
               : NAN;
}

static double pool_longest_run(ANY_METRIC, const struct result_case *result)
{
    const struct latency *latency = result->latency;
    return latency && latency->acquisitions ? (double)latency->longest_run : NAN;
}

/* With threads set aside to write, this is how well they fare among the readers. */
static double pool_writers_share(ANY_METRIC, const struct result_case *result)
{
    return values_number(&result->params, "writers") > 0 ? metric_of_design("update_share", result)
                                                         : NAN;
}

#define COST(name, which)                                                                          \
    .key = name "_per_op", .path = "per_op." name, .better = LOWER_IS_BETTER,                      \
    .of_trial = read_cost, .of_case = pool_cost, .cost = (which)
#define WAIT(pool, share)                                                                          \
    .unit = IN_NANOSECONDS, .better = LOWER_IS_BETTER, .group = OF_WAITS, .of_case = (pool),       \
    .quantile = (share)

#define RESPONSE(figure)                                                                           \
    .unit = IN_NANOSECONDS, .better = LOWER_IS_BETTER, .group = OF_RESPONSES,                      \
    .of_trial = read_response, .response = (figure)

enum { THROUGHPUT, SECONDS, TIME, RESPONSE_TAIL, FAIRNESS, SMALLEST_SHARE, CPU };

/* clang-format off */
const struct metric metrics[] = {
    [THROUGHPUT] =
    {.key = "throughput", .path = "throughput", .bencher = "throughput", .by = "throughput",
     .label = "throughput", .axis = "throughput (operations per second)",
     .better = HIGHER_IS_BETTER, .interval = true, .of_trial = read_throughput},
    [SECONDS] =
    {.key = "seconds", .path = "seconds", .unit = IN_SECONDS, .interval = true,
     .of_trial = read_seconds},
    [TIME] =
    {.heading = "time", .label = "time", .axis = "time for fixed work", .unit = IN_SECONDS,
     .better = LOWER_IS_BETTER, .overview = true, .interval = true, .timed = true,
     .of_trial = read_seconds},
    [RESPONSE_TAIL] =
    {RESPONSE(RESPONSE_P99), .by = "response", .heading = "p99", .label = "p99 response",
     .axis = "response time, 99th percentile", .interval = true, .overview = true},
    [FAIRNESS] =
    {.key = "fairness", .path = "fairness", .bencher = "fairness", .heading = "fair",
     .label = "fairness", .unit = IN_INDEX, .better = HIGHER_IS_BETTER, .group = OF_SHARING,
     .overview = true, .of_trial = read_fairness},
    [SMALLEST_SHARE] =
    {.key = "smallest_share", .path = "smallest_share", .heading = "least share", .unit = IN_SHARE,
     .better = HIGHER_IS_BETTER, .group = OF_SHARING, .of_trial = read_smallest_share},
    [CPU] =
    {COST("cpu_seconds", COST_CPU_SECONDS), .by = "cpu", .heading = "CPU/op", .label = "CPU cost",
     .axis = "CPU time per operation", .unit = IN_SECONDS, .group = OF_SHARING,
     .tier = TIER_DERIVED, .overview = true},
    {COST("voluntary_switches", COST_VOLUNTARY_SWITCHES), .heading = "voluntary",
     .unit = IN_RARE_EVENTS, .group = OF_SHARING},
    {COST("involuntary_switches", COST_INVOLUNTARY_SWITCHES), .heading = "involuntary",
     .unit = IN_RARE_EVENTS, .group = OF_SHARING},
    {.label = "context switches", .axis = "context switches per operation",
     .better = LOWER_IS_BETTER, .group = OF_SHARING, .tier = TIER_DETAIL, .of_case = pool_switches},
    {COST("cycles", COST_CYCLES), .heading = "cycles", .group = OF_EVENTS},
    {COST("instructions", COST_INSTRUCTIONS), .heading = "instructions", .group = OF_EVENTS},
    {COST("cache_misses", COST_CACHE_MISSES), .heading = "cache misses", .label = "cache misses",
     .axis = "cache misses per operation", .group = OF_EVENTS, .tier = TIER_DETAIL},
    {WAIT(pool_wait, 0.5), .key = "wait_p50_ns", .path = "wait_ns.p50", .heading = "p50"},
    {WAIT(pool_wait, 0.99), .key = "wait_p99_ns", .path = "wait_ns.p99", .bencher = "wait-p99-ns",
     .by = "p99", .heading = "p99", .label = "p99 wait", .axis = "wait to acquire, 99th percentile",
     .tier = TIER_MEASURED, .overview = true},
    {WAIT(pool_wait, 0.999), .key = "wait_p999_ns", .path = "wait_ns.p999", .heading = "p99.9"},
    {WAIT(pool_wait, 1), .key = "wait_max_ns", .path = "wait_ns.max", .heading = "max",
     .label = "longest wait", .overview = true},
    {WAIT(pool_exclusive_wait, 0.5), .path = "exclusive_wait_ns.p50"},
    {WAIT(pool_exclusive_wait, 0.99), .key = "exclusive_wait_p99_ns",
     .path = "exclusive_wait_ns.p99", .heading = "writer p99"},
    {WAIT(pool_exclusive_wait, 0.999), .path = "exclusive_wait_ns.p999"},
    {WAIT(pool_exclusive_wait, 1), .key = "exclusive_wait_max_ns", .path = "exclusive_wait_ns.max",
     .heading = "writer max", .label = "writer wait", .axis = "longest wait of a writer",
     .tier = TIER_MEASURED},
    {.label = "writer share", .axis = "writers' share of all operations", .group = OF_SHARING,
     .tier = TIER_MEASURED, .of_case = pool_writers_share},
    {.key = "handoff_rate", .path = "handoff_rate", .heading = "hand-offs", .label = "hand-offs",
     .axis = "share of acquisitions handed off", .unit = IN_SHARE, .group = OF_WAITS,
     .tier = TIER_DETAIL, .of_case = pool_handoff_rate},
    {.key = "longest_run", .path = "longest_run", .heading = "longest run", .unit = IN_COUNT,
     .group = OF_WAITS, .of_case = pool_longest_run},
    {RESPONSE(RESPONSE_P50), .key = "response_p50_ns", .path = "response_ns.p50", .heading = "p50",
     .label = "median response", .axis = "median response time", .tier = TIER_MEASURED},
    {RESPONSE(RESPONSE_P99), .key = "response_p99_ns", .path = "response_ns.p99",
     .bencher = "response-p99-ns"},
    {RESPONSE(RESPONSE_P999), .key = "response_p999_ns", .path = "response_ns.p999",
     .heading = "p99.9"},
    {RESPONSE(RESPONSE_MAX), .key = "response_max_ns", .path = "response_ns.max", .heading = "max",
     .of_case = pool_longest_response},
};
/* clang-format on */

const size_t metric_count = COUNT_OF(metrics);
const struct metric *const metric_throughput = &metrics[THROUGHPUT];
const struct metric *const metric_time = &metrics[TIME];
const struct metric *const metric_fairness = &metrics[FAIRNESS];
const struct metric *const metric_cpu = &metrics[CPU];
const struct metric *const metric_response = &metrics[RESPONSE_TAIL];

const struct metric *metric_for(const struct metric *metric, const struct result_case *result)
{
    bool misleads = metric == metric_throughput || metric->group == OF_WAITS;
    return misleads && case_is_open(result) ? metric_response : metric;
}

struct estimate metric_estimate(const struct metric *metric, const struct result_case *result)
{
    if (result->status != STATUS_OK || (metric->timed && !case_is_timed(result)))
        return exactly(NAN);
    if (metric->of_case)
        return exactly(metric->of_case(metric, result));
    double *values = NEW(double, result->trial_count);
    size_t count = 0;
    for (size_t i = 0; i < result->trial_count; i++) {
        values[count] = metric->of_trial(metric, result, &result->trials[i]);
        count += isnan(values[count]) ? 0 : 1;
    }
    struct estimate estimate = estimate_of(values, count);
    free(values);
    return metric->interval ? estimate : exactly(estimate.median);
}

/* A cost of nothing means that it was below what can be measured. */
double metric_merit(const struct metric *metric, double value)
{
    return metric->better != LOWER_IS_BETTER ? value : value > 0 ? 1 / value : NAN;
}

bool metric_choose(const char *typed, const struct metric **metric, struct error *error)
{
    struct suggestion suggestion = {.typed = typed};
    for (*metric = metrics; *metric < metrics + metric_count; ++*metric) {
        if ((*metric)->by && name_equal(typed, (*metric)->by))
            return true;
        if ((*metric)->by)
            suggestion_offer(&suggestion, (*metric)->by);
    }
    suggestion_report(&suggestion, "metric", error);
    return false;
}

double metric_of_design(const char *name, const struct result_case *result)
{
    double *values = NEW(double, result->trial_count);
    size_t count = 0;
    for (size_t i = 0; i < result->trial_count; i++) {
        values[count] = values_number(&result->trials[i].metrics, name);
        count += isnan(values[count]) ? 0 : 1;
    }
    ranks_sort(values, count);
    double pooled = count && strncmp(name, "max_", 4) == 0   ? values[count - 1]
                    : count && strncmp(name, "min_", 4) == 0 ? values[0]
                                                             : ranks_median(values, count);
    free(values);
    return pooled;
}
