#include "bench/analysis/summary.h"

#include "bench/analysis/ranks.h"
#include "bench/base/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double trial_throughput(const struct trial *trial)
{
    return trial->ops / trial->seconds;
}

struct estimate estimate_of(double *values, size_t count)
{
    ranks_sort(values, count);
    struct bounds bounds = ranks_bounds(values, count, ranks_sign_cut(count, RISK));
    return (struct estimate){ranks_median(values, count), bounds.low, bounds.high};
}

double estimate_margin(struct estimate estimate)
{
    if (!(estimate.median > 0))
        return NAN;
    return fmax(estimate.high - estimate.median, estimate.median - estimate.low) / estimate.median;
}

static size_t usable_trials(const struct result_case *result)
{
    return result->status == STATUS_OK ? result->trial_count : 0;
}

/* Leaves out the trials for which `measure` gives NAN. */
static struct estimate over_trials(const struct result_case *result,
                                   double (*measure)(const struct trial *))
{
    double *values = NEW(double, usable_trials(result));
    size_t count = 0;
    for (size_t i = 0; i < usable_trials(result); i++) {
        double value = measure(&result->trials[i]);
        if (!isnan(value))
            values[count++] = value;
    }
    struct estimate estimate = estimate_of(values, count);
    free(values);
    return estimate;
}

struct estimate summary_throughput(const struct result_case *result)
{
    return over_trials(result, trial_throughput);
}

static double trial_seconds(const struct trial *trial)
{
    return trial->seconds;
}

struct estimate summary_seconds(const struct result_case *result)
{
    return over_trials(result, trial_seconds);
}

size_t summary_empty_trials(const struct result_case *result)
{
    size_t count = 0;
    for (size_t i = 0; i < usable_trials(result); i++)
        count += result->trials[i].ops == 0;
    return count;
}

/* Jain, Chiu and Hawe, "A quantitative measure of fairness and discrimination for resource
 * allocation in shared computer systems", 1984. */
static double trial_fairness(const struct trial *trial)
{
    double sum = 0, squares = 0;
    for (unsigned i = 0; trial->thread_ops && i < trial->thread_count; i++) {
        sum += trial->thread_ops[i];
        squares += trial->thread_ops[i] * trial->thread_ops[i];
    }
    return squares > 0 ? sum * sum / (trial->thread_count * squares) : NAN;
}

static double trial_smallest_share(const struct trial *trial)
{
    double sum = 0, least = INFINITY;
    for (unsigned i = 0; trial->thread_ops && i < trial->thread_count; i++) {
        sum += trial->thread_ops[i];
        least = fmin(least, trial->thread_ops[i]);
    }
    return sum > 0 ? least / sum : NAN;
}

/* A ratio of totals: most trials have no context switch at all, and a median would hide the rest.
 */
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
    double per_op = total_per_op(result->trials, usable_trials(result), cost);
    return isnan(per_op) ? total_per_op(result->event_trials, result->event_trial_count, cost)
                         : per_op;
}

static double combine_metric(const struct result_case *result, const char *name)
{
    double *values = NEW(double, result->trial_count);
    size_t count = 0;
    for (size_t i = 0; i < result->trial_count; i++) {
        double value = values_number(&result->trials[i].metrics, name);
        if (!isnan(value))
            values[count++] = value;
    }
    ranks_sort(values, count);
    double combined = strncmp(name, "max_", 4) == 0   ? values[count - 1]
                      : strncmp(name, "min_", 4) == 0 ? values[0]
                                                      : ranks_median(values, count);
    free(values);
    return combined;
}

static struct values combine_metrics(const struct result_case *result)
{
    struct values combined = {0};
    for (size_t i = 0; i < usable_trials(result); i++) {
        const struct values *metrics = &result->trials[i].metrics;
        for (size_t j = 0; j < metrics->count; j++) {
            const char *name = metrics->items[j].name;
            if (!isnan(metrics->items[j].number) && !values_find(&combined, name))
                values_set_number(&combined, name, combine_metric(result, name));
        }
    }
    return combined;
}

static const struct percentiles no_percentiles = {NAN, NAN, NAN, NAN};

static struct percentiles percentiles_of(const struct histogram *histogram)
{
    if (histogram->count == 0)
        return no_percentiles;
    return (struct percentiles){histogram_quantile(histogram, 0.5),
                                histogram_quantile(histogram, 0.99),
                                histogram_quantile(histogram, 0.999), (double)histogram->max};
}

static void add_latency(struct summary *summary, const struct latency *latency)
{
    struct histogram all = latency->exclusive_wait;
    histogram_merge(&all, &latency->shared_wait);
    summary->wait_ns = percentiles_of(&all);
    if (latency->shared_wait.count > 0)
        summary->exclusive_wait_ns = percentiles_of(&latency->exclusive_wait);
    if (latency->acquisitions > 0) {
        summary->handoff_rate = (double)latency->handoffs / (double)latency->acquisitions;
        summary->longest_run = (double)latency->longest_run;
    }
}

struct summary summary_of(const struct result_case *result)
{
    struct summary summary = {
        .throughput = summary_throughput(result),
        .seconds = summary_seconds(result),
        .empty_trials = summary_empty_trials(result),
        .fairness = over_trials(result, trial_fairness).median,
        .smallest_share = over_trials(result, trial_smallest_share).median,
        .wait_ns = no_percentiles,
        .exclusive_wait_ns = no_percentiles,
        .handoff_rate = NAN,
        .longest_run = NAN,
        .metrics = combine_metrics(result),
    };
    for (enum cost cost = 0; cost < COST_KINDS; cost++)
        summary.per_op[cost] = cost_per_op(result, cost);
    if (result->status == STATUS_OK && result->latency)
        add_latency(&summary, result->latency);
    return summary;
}

void summary_free(struct summary *summary)
{
    values_free(&summary->metrics);
}

static json_t *estimate_to_json(struct estimate estimate)
{
    if (isnan(estimate.median))
        return json_null();
    json_t *json = json_object();
    json_set_number(json, "median", estimate.median);
    json_set_number(json, "low", estimate.low);
    json_set_number(json, "high", estimate.high);
    return json;
}

static void set_percentiles(json_t *object, const char *key, struct percentiles percentiles)
{
    if (isnan(percentiles.p50))
        return;
    json_t *json = json_object();
    json_set_number(json, "p50", percentiles.p50);
    json_set_number(json, "p99", percentiles.p99);
    json_set_number(json, "p999", percentiles.p999);
    json_set_number(json, "max", percentiles.max);
    json_object_set_new(object, key, json);
}

static json_t *summary_to_json(const struct summary *summary)
{
    json_t *json = json_object();
    json_object_set_new(json, "throughput", estimate_to_json(summary->throughput));
    if (isnan(summary->throughput.median))
        return json;
    json_object_set_new(json, "seconds", estimate_to_json(summary->seconds));
    if (summary->empty_trials > 0)
        json_set_number(json, "empty_trials", (double)summary->empty_trials);
    json_set_number(json, "fairness", summary->fairness);
    json_set_number(json, "smallest_share", summary->smallest_share);

    json_t *per_op = json_object();
    for (enum cost cost = 0; cost < COST_KINDS; cost++)
        json_set_number(per_op, cost_names[cost], summary->per_op[cost]);
    json_object_set_new(json, "per_op", per_op);

    set_percentiles(json, "wait_ns", summary->wait_ns);
    set_percentiles(json, "exclusive_wait_ns", summary->exclusive_wait_ns);
    if (!isnan(summary->handoff_rate)) {
        json_set_number(json, "handoff_rate", summary->handoff_rate);
        json_set_number(json, "longest_run", summary->longest_run);
    }
    if (summary->metrics.count > 0)
        json_object_set_new(json, "metrics", json_from_values(&summary->metrics));
    return json;
}

json_t *summary_json_of(const struct result_case *result)
{
    struct summary summary = summary_of(result);
    json_t *json = summary_to_json(&summary);
    summary_free(&summary);
    return json;
}
