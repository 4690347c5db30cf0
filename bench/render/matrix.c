#include "bench/render/listing.h"

#include "bench/render/labels.h"
#include "bench/render/prose.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_COLUMNS 256
#define MOST_CELLS_PER_CASE 4
#define MARGIN_WIDTH 4

struct column {
    unsigned threads;
    bool oversubscribed;
};

struct matrix {
    const struct legend *legend;
    struct cases family;
    struct column columns[MOST_COLUMNS];
    size_t column_count;
    struct metric_set metrics;
    unsigned featured; /* the thread count at which the other metrics are shown */
    bool compact;      /* one margin for each row instead of one in each cell */
    bool padded;       /* so that the figures of a column line up */
};

static bool add_column(struct matrix *matrix, const struct result_case *result)
{
    size_t at = 0;
    while (at < matrix->column_count && matrix->columns[at].threads < result->threads)
        at++;
    struct column *column = &matrix->columns[at];
    if (at == matrix->column_count || column->threads != result->threads) {
        if (matrix->column_count == MOST_COLUMNS)
            return false;
        memmove(column + 1, column, (matrix->column_count++ - at) * sizeof *column);
        *column = (struct column){.threads = result->threads};
    }
    column->oversubscribed |= result->oversubscribed;
    return true;
}

static bool find_columns(struct matrix *matrix)
{
    size_t rows = 0;
    for (struct cases series = {0}; cases_next_group(matrix->family, BY_SERIES, &series); rows++)
        for (size_t i = 0; i < series.count; i++) {
            const struct result_case *result = series.items[i].result;
            bool doubled = i > 0 && series.items[i - 1].result->threads == result->threads;
            if (doubled || !add_column(matrix, result))
                return false;
        }
    return matrix->column_count > 1 &&
           rows * matrix->column_count <= MOST_CELLS_PER_CASE * matrix->family.count;
}

static struct estimate shown_estimate(const struct matrix *matrix,
                                      const struct grouped_case *member)
{
    return matrix->legend->timed ? metric_estimate(metric_time, member->result)
                                 : member->throughput;
}

static void add_measured_cell(const struct matrix *matrix, const struct grouped_case *member,
                              struct table *table)
{
    struct estimate estimate = shown_estimate(matrix, member);
    struct label figure =
        label_packed(matrix->legend->timed ? label_metric(metric_time, estimate.median)
                                           : label_si(estimate.median));
    figure = label_format("%s%s", unsettled_mark(member->result), figure.text);
    struct label margin = label_margin(estimate_margin(estimate));
    if (isnan(estimate_margin(estimate)))
        margin.text[0] = '\0';
    int padding = MARGIN_WIDTH - (int)prose_width(margin.text, strlen(margin.text));
    if (matrix->compact)
        table_add_cell(table, "%s%c", figure.text, listing_mark(member));
    else
        table_add_cell(table, "%s%c%s%s%*s", figure.text, listing_mark(member),
                       matrix->padded || listing_mark(member) != ' ' ? " " : "", margin.text,
                       matrix->padded && padding > 0 ? padding : 0, "");
}

static void add_cell(const struct matrix *matrix, const struct grouped_case *member,
                     struct table *table)
{
    enum status status = member ? member->result->status : STATUS_SKIPPED;
    if (status_is_failure(status))
        table_add_cell(table, "%s ", matrix->compact ? "failed" : status_names[status]);
    else if (member && case_is_measured(member->result))
        add_measured_cell(matrix, member, table);
    else
        table_add_cell(table, "-%*s", matrix->compact ? 1 : MARGIN_WIDTH + 2, "");
}

static void add_row(const struct matrix *matrix, struct cases series, struct table *table)
{
    double widest = NAN;
    const struct result_case *featured = NULL;
    size_t next = 0;
    legend_add_cells(matrix->legend, ROW_PER_SERIES, series.items[0].result, table);
    for (size_t i = 0; i < matrix->column_count; i++) {
        const struct grouped_case *member = NULL;
        if (next < series.count && series.items[next].result->threads == matrix->columns[i].threads)
            member = &series.items[next++];
        if (member && matrix->compact)
            widest = fmax(widest, estimate_margin(shown_estimate(matrix, member)));
        if (member && member->result->threads == matrix->featured)
            featured = member->result;
        add_cell(matrix, member, table);
    }
    table_add_cell(table, "%s", label_margin(widest).text);
    for (size_t i = 0; i < matrix->metrics.count; i++) {
        const struct metric *metric = matrix->metrics.items[i];
        if (listing_stands_beside(metric))
            table_add_cell(
                table, "%s",
                label_metric(metric, featured ? metric_estimate(metric, featured).median : NAN)
                    .text);
    }
}

static struct table *build(const struct matrix *matrix)
{
    struct table *table = legend_new_table(matrix->legend, ROW_PER_SERIES);
    for (size_t i = 0; i < matrix->column_count; i++) {
        const struct column *column = &matrix->columns[i];
        struct label heading =
            label_format("%u%c%*s", column->threads, column->oversubscribed ? '+' : ' ',
                         matrix->compact ? 0 : MARGIN_WIDTH + 1, "");
        table_add_column(table, heading.text, COLUMN_RIGHT | COLUMN_TIGHT | COLUMN_SPILLS);
    }
    table_add_column(table, "worst", COLUMN_RIGHT | COLUMN_SPARSE | COLUMN_TIGHT);
    for (size_t i = 0; i < matrix->metrics.count; i++) {
        const struct metric *metric = matrix->metrics.items[i];
        if (listing_stands_beside(metric))
            table_add_column(table,
                             metric == metric_cpu
                                 ? metric->heading
                                 : label_format("%s@%u", metric->heading, matrix->featured).text,
                             COLUMN_RIGHT | COLUMN_SPARSE |
                                 (metric == metric_fairness ? COLUMN_TIGHT : COLUMN_OPTIONAL));
    }
    for (struct cases series = {0}; cases_next_group(matrix->family, BY_SERIES, &series);)
        add_row(matrix, series, table);
    return table;
}

bool matrix_render(const struct legend *legend, struct cases family,
                   const struct table_style *style, struct text *out)
{
    struct matrix matrix = {.legend = legend, .family = family, .padded = !style->markdown};
    if (!find_columns(&matrix))
        return false;
    /* With more threads than CPUs, fairness says more of the scheduler than of the lock. */
    const struct result_case *busiest = family.items->result;
    for (size_t i = 0; i < family.count; i++)
        if (case_is_busier(family.items[i].result, busiest))
            busiest = family.items[i].result;
    matrix.featured = busiest->threads;
    matrix.metrics = cases_metrics(family);
    struct table *table = build(&matrix);
    if (!table_fits(table, style)) {
        table_free(table);
        matrix.compact = true;
        table = build(&matrix);
    }
    legend_render_title(legend,
                        !legend->timed ? "operations per second, by threads"
                        : case_workload_is(legend->first, WORKLOAD_SELF_TIMED)
                            ? "time, by threads"
                            : "time for fixed work, by threads",
                        style, out);
    table_render(table, style, out);
    table_free(table);
    metric_set_free(&matrix.metrics);
    return true;
}
