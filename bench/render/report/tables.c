#include "bench/render/report/sections.h"

#include "bench/render/labels.h"
#include "bench/render/legend.h"
#include "bench/render/report/html.h"

#include <math.h>
#include <stdlib.h>

#define FIGURE (COLUMN_RIGHT | COLUMN_SORTS)

static char *remark_of(const struct result_case *result)
{
    struct text remark = {0};
    if (result->status != STATUS_OK)
        text_printf(&remark, "%s; ", result->reason);
    else if (result->trial_count == 0)
        text_append(&remark, "no trial finished; ");
    if (result->unsafe)
        text_append(&remark, "unsafe; ");
    if (result->oversubscribed)
        text_append(&remark,
                    case_is_convoy(result) ? "oversubscribed, in a convoy; " : "oversubscribed; ");
    if (case_is_unsettled(result))
        text_append(&remark, case_is_overloaded(result) ? NOT_SUSTAINED "; " : "unsettled; ");
    size_t empty = summary_empty_trials(result);
    if (empty)
        text_printf(&remark, "%zu trial%s with no operation; ", empty, PLURAL(empty));
    struct values own = summary_own_metrics(result);
    for (size_t i = 0; i < own.count; i++)
        text_printf(&remark, "%s=%s; ", own.items[i].name, label_si(own.items[i].number).text);
    values_free(&own);
    if (remark.length)
        remark.data[remark.length -= 2] = '\0';
    return text_take(&remark);
}

/* The facets that have no column of their own. */
static struct values conditions_of(const struct results *results, const struct result_case *result)
{
    static const char *const columns[] = {FACET_DESIGN, FACET_LOCK, FACET_UNSAFE, FACET_THREADS,
                                          FACET_OVERSUBSCRIBED};
    struct values facets = facets_of(results, result);
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        facets_remove(&facets, columns[i]);
    return facets;
}

static struct table *new_table(void)
{
    struct table *table = table_new();
    table_add_column(table, "lock", 0);
    table_add_column(table, "design", 0);
    table_add_column(table, "threads", FIGURE);
    table_add_column(table, "ops/s", FIGURE);
    table_add_column(table, "95% interval", FIGURE | COLUMN_SPARSE);
    for (size_t m = 0; m < metric_count; m++)
        if (metrics[m].overview)
            table_add_column(table, metrics[m].label, FIGURE | COLUMN_SPARSE);
    table_add_column(table, "trials", FIGURE);
    table_add_column(table, "remarks", COLUMN_SPARSE);
    return table;
}

static void add_figure(struct table *table, double number, struct label label)
{
    table_add_cell(table, "%s", isnan(number) ? "" : label.text);
    table_set_number(table, number);
}

/* An interval sorts by its width. */
static void add_figures(struct table *table, const struct grouped_case *member)
{
    const struct result_case *result = member->result;
    struct estimate rate = member->throughput;
    add_figure(table, result->threads, label_format("%u", result->threads));
    if (result->status != STATUS_OK)
        table_add_cell(table, "%s", status_names[result->status]);
    else
        add_figure(table, rate.median,
                   label_format("%s%s", unsettled_mark(result), label_si(rate.median).text));
    add_figure(table, (rate.high - rate.low) / fmax(rate.median, 1),
               label_format("%s–%s", label_si(rate.low).text, label_si(rate.high).text));
    for (size_t m = 0; m < metric_count; m++) {
        if (metrics[m].overview) {
            double value = metric_estimate(&metrics[m], result).median;
            add_figure(table, value, label_metric(&metrics[m], value));
        }
    }
    double trials = result->trial_count ? (double)result->trial_count : NAN;
    add_figure(table, trials, label_count(trials));
}

static void add_row(struct table *table, const struct results *results,
                    const struct grouped_case *member, const struct values *common)
{
    const struct result_case *result = member->result;
    struct values conditions = conditions_of(results, result);
    char *own = facets_describe(&conditions, common), *remark = remark_of(result);
    table_add_cell(table, "%s", result->lock);
    if (result->status != STATUS_OK)
        table_set_row_class(table, status_is_failure(result->status) ? "failed" : "skipped");
    table_add_cell(table, "%s", result->design);
    table_set_aside(table, own);
    add_figures(table, member);
    table_add_cell(table, "%s", remark);
    free(own);
    free(remark);
    values_free(&conditions);
}

static void append_table(const struct results *results, struct cases cases, struct text *out)
{
    struct values common = {0};
    bool unsettled = false;
    for (size_t i = 0; i < cases.count; i++) {
        struct values conditions = conditions_of(results, cases.items[i].result);
        facets_intersect(&common, &conditions, i == 0);
        values_free(&conditions);
        unsettled |= case_is_unsettled(cases.items[i].result);
    }
    struct table *table = new_table();
    for (size_t i = 0; i < cases.count; i++)
        add_row(table, results, &cases.items[i], &common);
    facets_remove_defaults(&common, cases.items->result->workload);
    char *caption = facets_describe(&common, NULL);
    text_append(out, "<details class=\"cases\"><summary>");
    html_element(out, "b", case_subject(cases.items->result));
    text_printf(out, "<small>%s case%s%s", label_count((double)cases.count).text,
                PLURAL(cases.count), *caption ? "; " : "");
    html_text(out, caption);
    text_append(out, "</small></summary>\n");
    table_render(table, &(struct table_style){.html = true}, out);
    text_printf(out, "%s</details>\n",
                unsettled ? "<p class=\"aside\">" MARK_UNSETTLED " " UNSETTLED_MEANS "</p>" : "");
    free(caption);
    table_free(table);
    values_free(&common);
}

void tables_append(const struct results *results, struct cases cases, struct text *out)
{
    text_append(
        out, "<p id=\"filter\" hidden><label>Show only these locks "
             "<input type=\"search\" placeholder=\"such as: mcs, ticket\" autocapitalize=\"none\">"
             "</label> <output></output></p>\n");
    struct cases sorted = cases_copy(cases);
    cases_sort(sorted, BY_OPERATION | BY_SERIES | BY_THREADS);
    for (struct cases operation = {0}; cases_next_group(sorted, BY_OPERATION, &operation);)
        append_table(results, operation, out);
    free(sorted.items);
}
