#include "bench/render/exports.h"

#include "bench/analysis/stats/steadiness.h"
#include "bench/analysis/stats/summary.h"
#include "bench/base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The functions that write a row also write the header, so that the two cannot disagree. */
struct csv {
    const struct results *results;
    struct text *out;
    bool header, row_begun;
    struct strings headings;
    struct values params, metrics; /* only their names count */
};

/* A spreadsheet takes what starts with one of these for a formula, unless an apostrophe leads. */
static void append_quoted(struct text *out, const char *text)
{
    char first = text[strspn(text, " ")];
    bool formula = first && strchr("=+-@", first), quoted = strpbrk(text, "\",;") != NULL;
    text_append(out, quoted ? "\"" : "");
    text_append(out, formula ? "'" : "");
    for (; *text; text++)
        text_append_bytes(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    text_append(out, quoted ? "\"" : "");
}

/* Returns whether the field's value is still to be written. */
static bool begin_field(struct csv *csv, const char *heading)
{
    text_append(csv->out, csv->row_begun ? "," : "");
    csv->row_begun = true;
    if (!csv->header)
        return true;
    /* A foreign file's parameter may have the name of another column. */
    struct text unique = {0};
    for (text_append(&unique, heading); strings_contain(&csv->headings, text_string(&unique));)
        text_append(&unique, "_");
    append_quoted(csv->out, text_string(&unique));
    strings_add(&csv->headings, text_string(&unique));
    text_free(&unique);
    return false;
}

static void put_text(struct csv *csv, const char *heading, const char *text)
{
    if (begin_field(csv, heading) && text)
        append_quoted(csv->out, text);
}

static void put_number(struct csv *csv, const char *heading, double number)
{
    if (begin_field(csv, heading) && isfinite(number))
        text_append(csv->out, label_number(number).text);
}

static void put_values(struct csv *csv, const struct values *names, const struct values *values)
{
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i].name;
        const struct value *value = values_find(values, name);
        if (value && value->text)
            put_text(csv, name, value->text);
        else
            put_number(csv, name, value ? value->number : NAN);
    }
}

static void end_row(struct csv *csv)
{
    text_append(csv->out, "\n");
    csv->header = csv->row_begun = false;
}

static void put_case(struct csv *csv, const struct result_case *result)
{
    struct text cpus = {0};
    for (unsigned i = 0; result->cpus && i < result->threads; i++)
        text_printf(&cpus, "%s%u", i ? " " : "", result->cpus[i]);
    if (csv->results->origin_count > 1)
        put_text(csv, "origin", csv->results->runs[result->run].label);
    put_text(csv, "workload", result->workload);
    put_text(csv, "design", result->design);
    put_text(csv, "lock", result->lock);
    put_number(csv, "threads", result->threads);
    put_text(csv, "placement", result->placement);
    put_text(csv, "cpus", cpus.data);
    put_text(csv, "oversubscribed", result->oversubscribed ? "true" : "false");
    put_text(csv, "unsafe", result->unsafe ? "true" : "false");
    put_text(csv, "status", status_names[result->status]);
    put_text(csv, "reason", result->reason);
    text_free(&cpus);
}

static void put_steadiness(struct csv *csv, const char *heading, enum steadiness steadiness)
{
    static const char *const words[] = {
        [STEADINESS_SETTLED] = "true", [STEADINESS_UNSETTLED] = "false"};
    put_text(csv, heading, words[steadiness]);
}

static void put_summary_row(struct csv *csv, const struct result_case *result)
{
    put_case(csv, result);
    put_number(csv, "rounds", (double)result->trial_count);
    for (const struct metric *metric = metrics; metric < metrics + metric_count; metric++) {
        if (!metric->key)
            continue;
        struct estimate estimate = metric_estimate(metric, result);
        put_number(csv, metric->key, estimate.median);
        if (metric == metric_throughput) {
            put_number(csv, "throughput_low", estimate.low);
            put_number(csv, "throughput_high", estimate.high);
        }
    }
    struct values own = summary_own_metrics(result);
    put_values(csv, &csv->params, &result->params);
    put_values(csv, &csv->metrics, &own);
    put_steadiness(csv, "settled", steadiness_of(result));
    put_steadiness(csv, "sustained", queue_steadiness_of(result));
    end_row(csv);
    values_free(&own);
}

static void put_counts(struct csv *csv, const char *heading, const double *counts,
                       const struct trial *trial)
{
    struct text list = {0};
    for (unsigned i = 0; counts && i < trial->thread_count; i++)
        text_printf(&list, "%s%s", i ? " " : "", label_number(counts[i]).text);
    put_text(csv, heading, list.data);
    text_free(&list);
}

/* Without a trial, the row says only what became of the case. */
static void put_trial_row(struct csv *csv, const struct result_case *result,
                          const struct trial *trial)
{
    static const struct values none;
    put_case(csv, result);
    put_number(csv, "round", trial ? (double)trial->round : NAN);
    put_number(csv, "ops", trial ? trial->ops : NAN);
    put_number(csv, "seconds", trial ? trial->seconds : NAN);
    put_number(csv, "throughput", trial ? trial_throughput(trial) : NAN);
    put_counts(csv, "thread_ops", trial ? trial->thread_ops : NULL, trial);
    for (enum cost cost = 0; cost < COST_KINDS; cost++)
        put_number(csv, cost_names[cost], trial ? trial->costs[cost] : NAN);
    put_values(csv, &csv->params, &result->params);
    put_values(csv, &csv->metrics, trial ? &trial->metrics : &none);
    put_steadiness(csv, "settled", trial ? trial->steadiness : STEADINESS_UNKNOWN);
    put_number(csv, "warmup_seconds", trial && trial->slice_count ? trial->warmup_seconds : NAN);
    put_counts(csv, "contended_ops", trial ? trial->contended_ops : NULL, trial);
    const struct response *response = trial ? trial->response : NULL;
    put_number(csv, "response_p50_ns", response ? response->ns[RESPONSE_P50] : NAN);
    put_number(csv, "response_p99_ns", response ? response->ns[RESPONSE_P99] : NAN);
    put_number(csv, "backlog", response ? response->backlog : NAN);
    end_row(csv);
}

static void put_rows(struct csv *csv, const struct result_case *result, bool per_trial)
{
    if (!per_trial)
        put_summary_row(csv, result);
    else if (result->trial_count == 0)
        put_trial_row(csv, result, NULL);
    for (size_t i = 0; per_trial && i < result->trial_count; i++)
        put_trial_row(csv, result, &result->trials[i]);
}

static void collect_names(struct values *names, const struct values *values)
{
    for (size_t i = 0; i < values->count; i++)
        values_set_number(names, values->items[i].name, 0);
}

void export_csv(const struct results *results, bool per_trial, struct text *out)
{
    struct csv csv = {.results = results, .out = out, .header = true};
    for (size_t i = 0; i < results->case_count; i++) {
        const struct result_case *result = &results->cases[i];
        collect_names(&csv.params, &result->params);
        for (size_t j = 0; j < result->trial_count; j++)
            collect_names(&csv.metrics, &result->trials[j].metrics);
    }
    put_rows(&csv, &(struct result_case){0}, per_trial);
    for (size_t i = 0; i < results->case_count; i++)
        put_rows(&csv, &results->cases[i], per_trial);
    strings_free(&csv.headings);
    values_free(&csv.params);
    values_free(&csv.metrics);
}
