/* The JSON formats print row by row: all rows as one tree would take ten times the memory. */
#include "bench/render/exports.h"

#include "bench/analysis/stats/summary.h"
#include "bench/analysis/traits.h"
#include "bench/base/json.h"
#include "bench/base/units.h"
#include "bench/store/write.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *export_case(const struct results *results, const struct result_case *result,
                    bool with_trials)
{
    json_t *json = case_to_json(result, with_trials);
    if (results->origin_count > 1)
        json_set_text(json, "origin", results->runs[result->run].label);
    return json;
}

json_t *export_series(const struct results *results, const struct result_case *result)
{
    static const char *const of_one_case[] = {"threads", "cpus", "oversubscribed", "status",
                                              "reason"};
    json_t *json = export_case(results, result, false);
    for (size_t i = 0; i < COUNT_OF(of_one_case); i++)
        json_object_del(json, of_one_case[i]);
    return json;
}

json_t *export_sentences(struct strings sentences)
{
    json_t *json = json_array();
    for (size_t i = 0; i < sentences.count; i++)
        json_array_append_new(json, json_from_text(sentences.items[i]));
    strings_free(&sentences);
    return json;
}

/* Appends `json` and frees it. */
static void append_json(struct text *out, json_t *json)
{
    json_append_line(out, json);
    json_decref(json);
}

static void append_row(struct text *out, size_t *rows, json_t *json)
{
    text_append(out, (*rows)++ ? ",\n    " : "\n    ");
    append_json(out, json);
}

void export_json(const struct results *results, bool with_trials, struct text *out)
{
    text_printf(out, "{\n  \"complete\": %s,\n  \"cases\": [",
                results->complete ? "true" : "false");
    for (size_t i = 0, rows = 0; i < results->case_count; i++) {
        json_t *json = export_case(results, &results->cases[i], with_trials);
        json_set_number(json, "rounds", (double)results->cases[i].trial_count);
        json_object_set_new(json, "summary", summary_json_of(&results->cases[i]));
        append_row(out, &rows, json);
    }
    text_append(out, "\n  ]\n}\n");
}

/* "counter/single/mcs/inside_ns:50/threads:2": all of a case's identity, so that a name means the
 * same in every export. The caller frees it. */
static char *benchmark_name(const struct results *results, const struct result_case *result)
{
    struct text name = {0};
    if (results->origin_count > 1)
        text_printf(&name, "%s/", results->runs[result->run].label);
    text_printf(&name, "%s/%s/%s", result->workload, result->design, result->lock);
    for (size_t i = 0; i < result->params.count; i++) {
        const struct value *value = &result->params.items[i];
        text_printf(&name, "/%s:%s", value->name,
                    value->text ? value->text : label_number(value->number).text);
    }
    if (result->cpus && strcmp(result->placement, PLACEMENT_LISTED) == 0)
        for (unsigned i = 0; i < result->threads; i++)
            text_printf(&name, "%s%u", i ? "," : "/cpus:", result->cpus[i]);
    else if (*result->placement)
        text_printf(&name, "/placement:%s", result->placement);
    text_printf(&name, "/threads:%u", result->threads);
    return text_take(&name);
}

static json_t *gbench_context(const struct result_run *run)
{
    json_t *context = json_object();
    json_object_set(context, "date", json_object_get(run->run, "started"));
    json_object_set(context, "host_name", json_object_get(run->machine, "hostname"));
    json_object_set(context, "num_cpus", json_object_get(run->machine, "cpus"));
    json_set_text(context, "executable", "lockscale");
    return context;
}

static json_t *gbench_trial(const char *name, const struct result_case *result, size_t index)
{
    const struct trial *trial = &result->trials[index];
    double cpu_seconds = trial->costs[COST_CPU_SECONDS];
    json_t *row = json_object();
    json_set_text(row, "name", name);
    json_set_text(row, "run_name", name);
    json_set_text(row, "run_type", "iteration");
    json_set_number(row, "threads", result->threads);
    json_set_number(row, "repetitions", (double)result->trial_count);
    json_set_number(row, "repetition_index", (double)index);
    json_set_number(row, "iterations", ceil(trial->ops));
    json_set_number(row, "real_time", trial->seconds * 1e9 / trial->ops);
    /* Its readers do arithmetic on cpu_time, so it cannot be left out. */
    json_set_number(row, "cpu_time",
                    (isnan(cpu_seconds) ? trial->seconds : cpu_seconds) * 1e9 / trial->ops);
    json_set_text(row, "time_unit", "ns");
    json_set_number(row, "items_per_second", trial_throughput(trial));
    const char *label = result->unsafe              ? "unsafe"
                        : case_is_unsettled(result) ? "unsettled"
                        : isnan(cpu_seconds) ? "cpu_time was not measured and repeats real_time"
                                             : NULL;
    if (label)
        json_set_text(row, "label", label);
    return row;
}

void export_gbench(const struct results *results, struct text *out)
{
    text_append(out, "{\n  \"context\": ");
    append_json(out, gbench_context(results->runs));
    text_append(out, ",\n  \"benchmarks\": [");
    for (size_t i = 0, rows = 0; i < results->case_count; i++) {
        const struct result_case *result = &results->cases[i];
        char *name = benchmark_name(results, result);
        for (size_t j = 0; j < result->trial_count; j++)
            if (result->trials[j].ops > 0)
                append_row(out, &rows, gbench_trial(name, result, j));
        free(name);
    }
    text_append(out, "\n  ]\n}\n");
}

static void set_measure(json_t *measures, const char *name, struct estimate estimate)
{
    if (!isfinite(estimate.median))
        return;
    json_t *json = json_object();
    json_set_number(json, "value", estimate.median);
    if (isfinite(estimate.low) && isfinite(estimate.high)) {
        json_set_number(json, "lower_value", estimate.low);
        json_set_number(json, "upper_value", estimate.high);
    }
    json_object_set_new(measures, name, json);
}

void export_bencher(const struct results *results, struct text *out)
{
    json_t *benchmarks = json_object();
    for (size_t i = 0; i < results->case_count; i++) {
        const struct result_case *result = &results->cases[i];
        if (!case_is_measured(result))
            continue;
        json_t *measures = json_object();
        for (const struct metric *metric = metrics; metric < metrics + metric_count; metric++)
            if (metric->bencher)
                set_measure(measures, metric->bencher, metric_estimate(metric, result));
        char *name = benchmark_name(results, result);
        json_object_set_new(benchmarks, name, measures);
        free(name);
    }
    json_append_pretty(out, benchmarks);
    json_decref(benchmarks);
}
