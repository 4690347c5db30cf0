#include "bench/render/report/tables.h"

#include "bench/render/labels.h"
#include "bench/render/legend.h"
#include "bench/render/report/html.h"

#include <math.h>
#include <stdlib.h>

struct row {
    const struct grouped_case *member;
    struct values conditions; /* the facets that have no column of their own */
    char *remark;
};

/* A column in which no row has anything is left out. */
struct sheet {
    struct row *rows;
    size_t count;
    struct values common;
    bool has_remarks, has_intervals, has_unsettled;
    bool *has_metric; /* for each of the table of metrics */
};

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
        text_append(&remark, "oversubscribed; ");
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

static struct sheet sheet_of(const struct results *results, struct cases cases)
{
    static const char *const elsewhere[] = {FACET_DESIGN, FACET_LOCK, FACET_UNSAFE, FACET_THREADS,
                                            FACET_OVERSUBSCRIBED};
    struct sheet sheet = {NEW(struct row, cases.count), cases.count,
                          .has_metric = NEW(bool, metric_count)};
    for (size_t i = 0; i < cases.count; i++) {
        const struct result_case *result = cases.items[i].result;
        struct row *row = &sheet.rows[i];
        *row = (struct row){&cases.items[i], facets_of(results, result), remark_of(result)};
        for (size_t f = 0; f < COUNT_OF(elsewhere); f++)
            facets_remove(&row->conditions, elsewhere[f]);
        facets_intersect(&sheet.common, &row->conditions, i == 0);
        sheet.has_remarks |= *row->remark != '\0';
        sheet.has_intervals |= !isnan(row->member->throughput.low);
        sheet.has_unsettled |= case_is_unsettled(result);
        for (size_t m = 0; m < metric_count; m++)
            if (metrics[m].overview && !sheet.has_metric[m])
                sheet.has_metric[m] = !isnan(metric_estimate(&metrics[m], result).median);
    }
    return sheet;
}

static void sheet_free(struct sheet *sheet)
{
    for (size_t i = 0; i < sheet->count; i++) {
        values_free(&sheet->rows[i].conditions);
        free(sheet->rows[i].remark);
    }
    free(sheet->rows);
    free(sheet->has_metric);
    values_free(&sheet->common);
}

static void append_head(const struct sheet *sheet, struct text *out)
{
    text_append(out, "<thead><tr><th>lock</th><th>design</th><th class=\"n\">threads</th>");
    text_printf(out, "<th class=\"n\">ops/s</th>%s",
                sheet->has_intervals ? "<th class=\"n\">95% interval</th>" : "");
    for (size_t m = 0; m < metric_count; m++)
        if (sheet->has_metric[m])
            text_printf(out, "<th class=\"n\">%s</th>", metrics[m].label);
    text_printf(out, "<th class=\"n\">trials</th>%s</tr></thead>\n",
                sheet->has_remarks ? "<th>remarks</th>" : "");
}

static void append_cell(struct text *out, const char *string)
{
    text_append(out, "<td>");
    html_text(out, string);
    text_append(out, "</td>");
}

/* data-n is what a figure sorts by, and what aligns it. */
static void append_figure(struct text *out, double value, const char *text)
{
    if (isnan(value))
        text_append(out, "<td data-n></td>");
    else
        text_printf(out, "<td data-n=\"%.6g\">%s</td>", value, text);
}

/* An interval sorts by its width. */
static void append_figures(const struct sheet *sheet, const struct grouped_case *member,
                           struct text *out)
{
    const struct result_case *result = member->result;
    struct estimate rate = member->throughput;
    if (result->status != STATUS_OK)
        text_printf(out, "<td data-n>%s</td>", status_names[result->status]);
    else
        append_figure(
            out, rate.median,
            label_format("%s%s", unsettled_mark(result), label_si(rate.median).text).text);
    if (sheet->has_intervals)
        append_figure(
            out, (rate.high - rate.low) / fmax(rate.median, 1),
            label_format("%s–%s", label_si(rate.low).text, label_si(rate.high).text).text);
    for (size_t m = 0; m < metric_count; m++) {
        double value = sheet->has_metric[m] ? metric_estimate(&metrics[m], result).median : NAN;
        if (sheet->has_metric[m])
            append_figure(out, value, label_metric(&metrics[m], value).text);
    }
    double trials = result->trial_count ? (double)result->trial_count : NAN;
    append_figure(out, trials, label_count(trials).text);
}

static void append_row(const struct sheet *sheet, const struct row *row, struct text *out)
{
    const struct result_case *result = row->member->result;
    text_append(out, status_is_failure(result->status)  ? "<tr class=\"failed\">"
                     : result->status == STATUS_SKIPPED ? "<tr class=\"skipped\">"
                                                        : "<tr>");
    append_cell(out, result->lock);
    text_append(out, "<td>");
    html_text(out, result->design);
    char *conditions = facets_describe(&row->conditions, &sheet->common);
    if (*conditions) {
        text_append(out, " ");
        html_element(out, "small", conditions);
    }
    free(conditions);
    text_append(out, "</td>");
    text_printf(out, "<td data-n=\"%u\">%u</td>", result->threads, result->threads);
    append_figures(sheet, row->member, out);
    if (sheet->has_remarks)
        append_cell(out, row->remark);
    text_append(out, "</tr>\n");
}

static void append_table(const struct results *results, struct cases cases, struct text *out)
{
    struct sheet sheet = sheet_of(results, cases);
    struct values unusual = values_copy(&sheet.common);
    facets_remove_defaults(&unusual, cases.items->result->workload);
    char *common = facets_describe(&unusual, NULL);
    values_free(&unusual);
    text_append(out, "<details class=\"cases\"><summary>");
    html_element(out, "b", case_subject(cases.items->result));
    text_printf(out, "<small>%s case%s%s", label_count((double)cases.count).text,
                PLURAL(cases.count), *common ? "; " : "");
    html_text(out, common);
    text_append(out, "</small></summary>\n<div class=\"scroll\" tabindex=\"0\"><table>\n");
    append_head(&sheet, out);
    text_append(out, "<tbody>\n");
    for (size_t i = 0; i < cases.count; i++)
        append_row(&sheet, &sheet.rows[i], out);
    text_printf(
        out, "</tbody></table></div>%s</details>\n",
        sheet.has_unsettled ? "<p class=\"aside\">" MARK_UNSETTLED " " UNSETTLED_MEANS "</p>" : "");
    free(common);
    sheet_free(&sheet);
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
