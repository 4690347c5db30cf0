#include "bench/render/listing.h"

#include "bench/render/labels.h"

#include <math.h>

#define FIGURE (COLUMN_RIGHT | COLUMN_SPARSE)

static const char *const topics[METRIC_GROUPS] = {
    [OF_SPEED] = "operations per second",
    [OF_RESPONSES] = "response time, from the arrival of an operation to its end",
    [OF_WAITS] = "wait to acquire, in a closed loop",
    [OF_SHARING] = "fairness, CPU time, and context switches per million operations",
    [OF_EVENTS] = "hardware events per operation",
    [OF_DESIGN] = "the design's own metrics",
};

char listing_mark(const struct grouped_case *member)
{
    if (summary_empty_trials(member->result) > 0)
        return MARK_EMPTY;
    if (case_is_convoy(member->result))
        return MARK_CONVOY;
    return member->starred ? MARK_BEST : ' ';
}

bool listing_stands_beside(const struct metric *metric)
{
    return metric->overview && metric->group > OF_WAITS;
}

static bool is_listed(const struct metric *metric, enum metric_group group)
{
    return metric->heading && metric != metric_response &&
           (metric->group == group || (group == OF_SPEED && listing_stands_beside(metric)));
}

static bool has_row(const struct metric_set *set, enum metric_group group,
                    const struct result_case *result)
{
    bool any = group == OF_SPEED || (group == OF_RESPONSES && case_is_open(result));
    for (size_t i = 0; !any && i < set->count; i++)
        any = is_listed(set->items[i], group) &&
              !isnan(metric_estimate(set->items[i], result).median);
    return any;
}

static void add_throughput(struct table *table, const struct grouped_case *member)
{
    const struct result_case *result = member->result;
    struct estimate throughput = member->throughput;
    if (status_is_failure(result->status))
        table_add_cell(table, "%s ", status_names[result->status]);
    else
        table_add_cell(table, "%s%s%c", unsettled_mark(result), label_si(throughput.median).text,
                       case_is_open(result) ? ' ' : listing_mark(member));
    if (isnan(throughput.low))
        table_add_cell(table, "-");
    else /* "20–30 M" would read as two figures in millions */
        table_add_cell(table, "%s%s–%s", label_si(throughput.low).text,
                       throughput.low < 1000 && throughput.high >= 1000 ? "/s" : "",
                       label_si(throughput.high).text);
}

static void add_tail(struct table *table, const struct grouped_case *member)
{
    const struct result_case *result = member->result;
    struct estimate tail = metric_estimate(metric_response, result);
    if (status_is_failure(result->status))
        table_add_cell(table, "%s ", status_names[result->status]);
    else
        table_add_cell(table, "%s%s%c", unsettled_mark(result), label_duration(tail.median).text,
                       listing_mark(member));
    table_add_cell(table, "%s",
                   case_is_overloaded(result) ? NOT_SUSTAINED
                                              : label_margin(estimate_margin(tail)).text);
}

static void add_row(struct table *table, const struct metric_set *set, enum metric_group group,
                    const struct grouped_case *member)
{
    const struct result_case *result = member->result;
    const char *mark = group == OF_SPEED ? "" : unsettled_mark(result);
    if (group == OF_SPEED)
        add_throughput(table, member);
    if (group == OF_RESPONSES)
        add_tail(table, member);
    for (size_t i = 0; i < set->count; i++) {
        if (!is_listed(set->items[i], group))
            continue;
        double value = metric_estimate(set->items[i], result).median;
        table_add_cell(table, "%s%s", isnan(value) ? "" : mark,
                       label_metric(set->items[i], value).text);
    }
    if (group == OF_SPEED)
        table_add_cell(table, "%s",
                       label_count(result->trial_count ? (double)result->trial_count : NAN).text);
}

static void add_columns(struct table *table, const struct metric_set *set, enum metric_group group)
{
    if (group == OF_SPEED) {
        table_add_column(table, "ops/s ", COLUMN_RIGHT);
        table_add_column(table, "95% interval", FIGURE);
    }
    if (group == OF_RESPONSES) {
        table_add_column(table, "p99 ", COLUMN_RIGHT);
        table_add_column(table, "within", FIGURE);
    }
    for (size_t i = 0; i < set->count; i++)
        if (is_listed(set->items[i], group))
            table_add_column(table, set->items[i]->heading,
                             FIGURE | (group == OF_RESPONSES              ? COLUMN_OPTIONAL
                                       : group != OF_SPEED                ? COLUMN_SPILLS
                                       : set->items[i]->group != OF_SPEED ? COLUMN_OPTIONAL
                                                                          : 0));
    if (group == OF_SPEED)
        table_add_column(table, "rounds", FIGURE | COLUMN_OPTIONAL);
}

void listing_render(enum metric_group group, const struct legend *legend, struct cases family,
                    const struct table_style *style, struct text *out)
{
    struct metric_set set = cases_metrics(family);
    struct table *table = legend_new_table(legend, ROW_PER_CASE);
    add_columns(table, &set, group);
    size_t rows = 0;
    for (size_t i = 0; i < family.count; i++) {
        if (has_row(&set, group, family.items[i].result)) {
            legend_add_cells(legend, ROW_PER_CASE, family.items[i].result, table);
            add_row(table, &set, group, &family.items[i]);
            rows++;
        }
    }
    if (rows > 0) {
        legend_render_title(legend, topics[group], style, out);
        table_render(table, style, out);
    }
    metric_set_free(&set);
    table_free(table);
}
