#include "bench/analysis/stats/summary.h"

#include "bench/analysis/traits.h"
#include "bench/base/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct estimate summary_throughput(const struct result_case *result)
{
    return metric_estimate(metric_throughput, result);
}

size_t summary_empty_trials(const struct result_case *result)
{
    size_t count = 0;
    for (size_t i = 0; result->status == STATUS_OK && i < result->trial_count; i++)
        count += result->trials[i].ops == 0;
    return count;
}

struct values summary_own_metrics(const struct result_case *result)
{
    struct values own = {0};
    metric_names_add(&own, result);
    for (size_t i = 0; i < own.count; i++)
        own.items[i].number = metric_of_design(own.items[i].name, result);
    return own;
}

static json_t *estimate_to_json(struct estimate estimate)
{
    json_t *json = json_object();
    json_set_number(json, "median", estimate.median);
    json_set_number(json, "low", estimate.low);
    json_set_number(json, "high", estimate.high);
    return json;
}

/* Takes over `value`. A path has one dot at most. */
static void set_at(json_t *object, const char *path, json_t *value)
{
    const char *dot = strchr(path, '.');
    if (dot) {
        char *outer = text_format("%.*s", (int)(dot - path), path);
        if (!json_object_get(object, outer))
            json_object_set_new(object, outer, json_object());
        object = json_object_get(object, outer);
        free(outer);
    }
    json_object_set_new(object, dot ? dot + 1 : path, value);
}

static void set_figures(json_t *json, const struct result_case *result)
{
    for (const struct metric *metric = metrics; metric < metrics + metric_count; metric++) {
        struct estimate estimate = metric->path ? metric_estimate(metric, result) : exactly(NAN);
        /* Most runs time no waits, and their files do without the nulls. */
        if (metric->path && ((metric->group != OF_WAITS && metric->group != OF_RESPONSES) ||
                             !isnan(estimate.median)))
            set_at(json, metric->path,
                   metric->interval ? estimate_to_json(estimate)
                                    : json_from_number(estimate.median));
    }
    if (summary_empty_trials(result) > 0)
        json_set_number(json, "empty_trials", (double)summary_empty_trials(result));
    struct values own = summary_own_metrics(result);
    if (own.count > 0)
        json_object_set_new(json, "metrics", json_from_values(&own));
    values_free(&own);
}

static json_t *steadiness_to_json(enum steadiness steadiness)
{
    return steadiness == STEADINESS_UNKNOWN ? json_null()
                                            : json_boolean(steadiness == STEADINESS_SETTLED);
}

json_t *summary_json_of(const struct result_case *result)
{
    json_t *json = json_pack("{sn}", "throughput");
    if (!isnan(summary_throughput(result).median))
        set_figures(json, result);
    json_object_set_new(json, "settled", steadiness_to_json(steadiness_of(result)));
    json_object_set_new(json, "convoy",
                        case_shows_convoys(result) ? json_boolean(case_is_convoy(result))
                                                   : json_null());
    if (case_is_open(result))
        json_object_set_new(json, "sustained", steadiness_to_json(queue_steadiness_of(result)));
    return json;
}
