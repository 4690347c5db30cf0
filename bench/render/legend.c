#include "bench/render/legend.h"

#include "bench/render/labels.h"

#include <stdlib.h>
#include <string.h>

static bool has_listed_cpus(const struct result_case *result)
{
    return result->cpus && strcmp(result->placement, PLACEMENT_LISTED) == 0;
}

const char *case_subject(const struct result_case *result)
{
    return case_workload_is(result, WORKLOAD_SEPARATE_DESIGNS) ? result->design : result->workload;
}

struct legend legend_of(const struct results *results, struct cases family)
{
    const struct result_case *first = family.items[0].result;
    struct legend legend = {
        .first = first,
        .origin = results->origin_count > 1 ? results->runs[first->run].label : NULL,
        .timed = cases_is_timed(family),
    };
    parameters_sort_out(family, &legend.fixed, &legend.varied);
    return legend;
}

void legend_free(struct legend *legend)
{
    values_free(&legend->fixed);
    values_free(&legend->varied);
}

/* Starts the next item of a list with commas. */
static struct text *next_item(struct text *list)
{
    text_append(list, list->length ? ", " : "");
    return list;
}

/* Those of `values` that are named in `among`. */
static void list_values(const struct values *values, const struct values *among, struct text *list)
{
    for (size_t i = 0; i < values->count; i++)
        if (values_find(among, values->items[i].name))
            value_describe(&values->items[i], next_item(list));
}

static void list_placement(const struct result_case *result, struct text *list)
{
    const char *usual = placement_default(result->workload);
    if (*result->placement && strcmp(result->placement, usual) != 0 && !has_listed_cpus(result))
        text_printf(next_item(list), "placement=%s", result->placement);
}

/* Appends the list in brackets, if it has items, and frees it. */
static void append_bracketed(struct text *list, struct text *out)
{
    if (list->length)
        text_printf(out, " (%s)", list->data);
    text_free(list);
}

void legend_render_title(const struct legend *legend, const char *topic,
                         const struct table_style *style, struct text *out)
{
    struct text title = {0}, shared = {0};
    text_append(&title, case_subject(legend->first));
    if (legend->origin)
        text_printf(&title, " in %s", legend->origin);
    text_printf(&title, ": %s", topic);
    heading_render(text_string(&title), style, out);
    struct values unusual = values_copy(&legend->fixed);
    facets_remove_defaults(&unusual, legend->first->workload);
    list_values(&unusual, &unusual, &shared);
    values_free(&unusual);
    list_placement(legend->first, &shared);
    if (is_empty_loop(legend->first->workload, &legend->fixed))
        text_printf(&shared, "%s" EMPTY_LOOP, shared.length ? "; " : "");
    if (shared.length) {
        paragraph_render(shared.data, 0, style, out);
        text_append(out, style->markdown ? "\n" : "");
    }
    text_free(&title);
    text_free(&shared);
}

/* value_describe's "inside=50 ns", cut in two. The caller frees `whole`, which is then the name. */
static const char *split_value(const struct value *value, struct text *whole)
{
    value_describe(value, whole);
    char *equals = whole->data + value_stem_length(value->name);
    *equals = '\0';
    return equals + 1;
}

struct table *legend_new_table(const struct legend *legend, enum legend_row row)
{
    struct table *table = table_new();
    for (size_t i = 0; i < legend->varied.count; i++) {
        struct text name = {0};
        split_value(&legend->varied.items[i], &name);
        table_add_column(table, name.data, COLUMN_RIGHT);
        text_free(&name);
    }
    table_add_column(table, "design", COLUMN_WRAPS);
    table_add_column(table, "lock", COLUMN_WRAPS);
    if (row == ROW_PER_CASE) {
        table_add_column(table, "threads", COLUMN_RIGHT);
        table_add_column(table, "CPUs", COLUMN_SPARSE);
    }
    return table;
}

void legend_add_cells(const struct legend *legend, enum legend_row row,
                      const struct result_case *result, struct table *table)
{
    for (size_t i = 0; i < legend->varied.count; i++) {
        const struct value *value = values_find(&result->params, legend->varied.items[i].name);
        struct text whole = {0};
        table_add_cell(table, "%s",
                       value ? split_value(value, &whole)
                       : strcmp(legend->varied.items[i].name, PARAM_SPREAD) == 0 ? "fixed"
                                                                                 : "-");
        text_free(&whole);
    }
    table_add_cell(table, "%s", result->design);
    table_add_cell(table, "%s%s", result->lock, result->unsafe ? " (unsafe)" : "");
    if (row == ROW_PER_CASE) {
        struct text cpus = {0};
        case_append_cpus(result, MOST_CPUS_NAMED, &cpus);
        table_add_cell(table, "%u%c", result->threads, result->oversubscribed ? '+' : ' ');
        table_add_cell(table, "%s", text_string(&cpus));
        text_free(&cpus);
    }
}

static void list_scenario(const struct legend *legend, const struct grouped_case *member,
                          struct text *list)
{
    if (legend->origin)
        text_append(list, legend->origin);
    list_values(&member->conditions, &legend->varied, list);
    list_placement(member->result, list);
    if (case_has_fixed_work(member->result) && !values_find(&legend->varied, PARAM_FIXED_WORK))
        text_append(next_item(list), "fixed work");
}

void legend_append_scenario(const struct legend *legend, const struct grouped_case *member,
                            bool design, struct text *out)
{
    struct text list = {0};
    text_printf(out, "%s%s%s", member->result->workload, design ? "/" : "",
                design ? member->result->design : "");
    list_scenario(legend, member, &list);
    append_bracketed(&list, out);
}

char *legend_conditions(const struct scoreboard *board, const struct grouped_case *member)
{
    struct text list = {0};
    struct legend legend = legend_of(board->results, scoreboard_scope(board, member).family);
    list_scenario(&legend, member, &list);
    list_values(&member->settings, &legend.varied, &list);
    legend_free(&legend);
    return text_take(&list);
}

char *legend_place(const struct scoreboard *board, const struct ranking *ranking,
                   const struct grouped_case *member, bool brief)
{
    const struct result_case *result = member->result;
    struct scope scope = scoreboard_scope(board, member);
    bool program = case_workload_is(result, WORKLOAD_SEPARATE_DESIGNS),
         workload = scope.other_workloads && !program;
    bool design = program || (scope.other_designs && !(brief && workload));
    struct text name = {0};
    if (!ranking->of_designs)
        text_printf(&name, "%s%s%s", workload ? result->workload : "",
                    workload && design ? "/" : "", design ? result->design : "");
    else if (scope.other_locks && !case_takes_no_lock(result) && !brief)
        text_append(&name, result->lock);
    if (brief)
        return text_take(&name);
    char *conditions = legend_conditions(board, member);
    text_printf(&name, name.length && *conditions ? " (%s)" : "%s", conditions);
    free(conditions);
    return text_take(&name);
}

void legend_append_variant(const struct legend *legend, const struct grouped_case *member,
                           unsigned parts, struct text *out)
{
    const struct result_case *result = member->result;
    bool design = parts & CASE_DESIGN,
         lock = parts & CASE_LOCK && !(design && case_takes_no_lock(result));
    text_printf(out, "%s%s%s", design ? result->design : "", design && lock ? "/" : "",
                lock ? result->lock : "");
    struct text list = {0};
    if (parts & CASE_PARAMS)
        list_values(&member->settings, &legend->varied, &list);
    append_bracketed(&list, out);
}
