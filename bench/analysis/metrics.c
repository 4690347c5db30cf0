#include "bench/analysis/metrics.h"

#include "bench/analysis/readings.h"
#include "bench/analysis/summary.h"
#include "bench/analysis/traits.h"
#include "bench/base/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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

/* What designs report under names that would say little on an axis, or only to keep the books. */
static const struct metric described[] = {
    {.key = METRIC_READ_ERROR, .label = "read error", .axis = "mean read error (increments)",
     .tier = TIER_MEASURED},
    {.key = "max_lag", .label = "largest read error", .axis = "largest read error (increments)",
     .tier = TIER_DETAIL},
    {.key = "lag_bound", .label = "read error bound",
     .axis = "bound on the read error (increments)", .tier = TIER_DETAIL},
    {.key = "failed_update_share", .label = "failed updates",
     .axis = "share of updates that failed", .unit = IN_SHARE, .tier = TIER_DETAIL},
    {.key = "lookup_hit_share", .label = "lookup hits", .axis = "share of lookups that hit",
     .unit = IN_SHARE, .tier = TIER_DETAIL},
    {.key = "update_share", .label = "update share",
     .axis = "share of operations that were updates", .tier = TIER_DETAIL},
    {.key = "replaced_share", .heading = "replaced", .label = "replaced share",
     .axis = "share of acquisitions that were replaced", .unit = IN_SHARE, .tier = TIER_DETAIL,
     .overview = true},
    {.key = "replaced_acquisitions", .label = "replaced acquisitions",
     .axis = "acquisitions that were replaced", .tier = TIER_DETAIL},
    {.key = "peak_memory_bytes", .heading = "memory", .label = "peak memory",
     .axis = "peak memory (bytes)", .unit = IN_BYTES, .tier = TIER_MEASURED, .overview = true},
    {.key = "wall_ns", .label = "wall time", .axis = "wall time", .unit = IN_NANOSECONDS,
     .tier = TIER_DETAIL},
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

void metric_names_add(struct values *names, const struct result_case *result)
{
    for (size_t i = 0; result->status == STATUS_OK && i < result->trial_count; i++) {
        const struct values *own = &result->trials[i].metrics;
        for (size_t j = 0; j < own->count; j++) {
            double size = fabs(own->items[j].number);
            if (!isnan(size) && !(values_number(names, own->items[j].name) >= size))
                values_set_number(names, own->items[j].name, size);
        }
    }
}

static const char *keep(struct metric_set *set, char *text)
{
    return *APPEND(set->texts.items, set->texts.count) = text;
}

static struct metric own_metric(struct metric_set *set, const struct value *name)
{
    size_t length = value_stem_length(name->name);
    bool is_time = name->name[length] != '\0';
    bool is_size = length > 6 && strcmp(name->name + length - 6, "_bytes") == 0;
    const char *stem = keep(set, text_format("%.*s", (int)length - 6 * is_size, name->name));
    char *words = memory_copy_string(is_time ? stem : name->name);
    for (char *at = words; (at = strchr(at, '_'));)
        *at = ' ';
    struct metric metric = {.label = keep(set, words),
                            .axis = words,
                            .unit = is_time   ? IN_NANOSECONDS
                                    : is_size ? IN_BYTES
                                              : IN_NUMBER,
                            .tier = TIER_MEASURED};
    for (size_t i = 0; i < COUNT_OF(described); i++)
        if (strcmp(name->name, described[i].key) == 0)
            metric = described[i];
    metric.key = keep(set, memory_copy_string(name->name));
    metric.heading = metric.heading ? metric.heading : stem;
    metric.axis = name->number > 0 ? metric.axis : NULL; /* zeros are nothing to draw */
    metric.group = OF_DESIGN;
    metric.of_trial = read_own;
    metric.of_case = pool_own;
    return metric;
}

struct metric_set metric_set_of(const struct values *names)
{
    struct metric_set set = {NEW(const struct metric *, metric_count + names->count),
                             .own = NEW(struct metric, names->count)};
    for (size_t i = 0; i < metric_count; i++)
        set.items[set.count++] = &metrics[i];
    for (size_t i = 0; i < names->count; i++) {
        set.own[i] = own_metric(&set, &names->items[i]);
        set.items[set.count++] = &set.own[i];
    }
    return set;
}

void metric_set_free(struct metric_set *set)
{
    free(set->items);
    free(set->own);
    strings_free(&set->texts);
}
