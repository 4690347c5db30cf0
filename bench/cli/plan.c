#include "bench/plan/plan.h"
#include "bench/base/json.h"
#include "bench/cli/output.h"
#include "bench/cli/planning.h"
#include "bench/render/table.h"
#include "bench/store/record.h"
#include "bench/store/write.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_LOCKS_NAMED 12
#define MOST_VALUES_NAMED 12
/* More boundaries of one kind in a row than this share a line. */
#define MOST_ALIKE 4
#define MOST_RANGES 8
#define MOST_LISTS 6

/* As taskset takes them: "0-3,8,12-22:2". */
static void append_ranges(const unsigned *numbers, size_t count, bool strides, struct text *out)
{
    for (size_t first = 0, ranges = 0; first < count; ranges++) {
        size_t end = first + 1;
        unsigned step = strides && end < count && numbers[end] > numbers[first]
                            ? numbers[end] - numbers[first]
                            : 1;
        while (end < count && numbers[end] == numbers[end - 1] + step)
            end++;
        if (end - first < (step > 1 ? 4U : strides ? 2U : 3U))
            end = first + 1;
        if (strides && ranges == MOST_RANGES && end < count) {
            text_printf(out, " and %zu more", count - first);
            return;
        }
        text_printf(out, "%s%u", first ? (strides ? "," : " ") : "", numbers[first]);
        if (end > first + 1)
            text_printf(out, step > 1 ? "-%u:%u" : "-%u", numbers[end - 1], step);
        first = end;
    }
}

/* A JSON object serves as a set that keeps its order. */
static void set_add(json_t *sets, const char *set, const char *member)
{
    if (!json_object_get(sets, set))
        json_object_set_new_nocheck(sets, set, json_object());
    json_object_set_new_nocheck(json_object_get(sets, set), member, json_null());
}

static void append_set(json_t *set, size_t most, const char *separator, struct text *out)
{
    size_t named = 0;
    for (void *at = json_object_iter(set); at && named < most; at = json_object_iter_next(set, at))
        text_printf(out, "%s%s", named++ ? separator : "", json_object_iter_key(at));
    if (named < json_object_size(set))
        text_printf(out, " and %zu more", json_object_size(set) - named);
}

/* Each swept parameter once: "inside=50 ns/2 µs, size=128". */
static void append_parameters(const struct plan_case *cases, size_t count, struct text *out)
{
    json_t *sets = json_object();
    for (size_t i = 0; i < count; i++) {
        struct values params = plan_case_params(&cases[i]);
        for (size_t p = 0; p < params.count; p++) {
            struct text whole = {0};
            value_describe(&params.items[p], &whole);
            char *equals = strchr(whole.data, '=');
            *equals = '\0';
            set_add(sets, whole.data, equals + 1);
            text_free(&whole);
        }
        values_free(&params);
    }
    for (void *at = json_object_iter(sets); at; at = json_object_iter_next(sets, at)) {
        json_t *values = json_object_iter_value(at);
        if (json_object_size(values) == 1 &&
            (json_object_get(values, "0 ns") || json_object_get(values, "0")))
            continue;
        text_printf(out, "%s%s=", out->length ? ", " : "", json_object_iter_key(at));
        append_set(values, MOST_VALUES_NAMED, "/", out);
    }
    json_decref(sets);
}

static int by_number(const void *left, const void *right)
{
    unsigned a = *(const unsigned *)left, b = *(const unsigned *)right;
    return (a > b) - (a < b);
}

static void append_threads(const struct plan_case *cases, size_t count, struct text *out)
{
    unsigned *threads = NEW(unsigned, count);
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++)
        threads[i] = cases[i].layout.threads;
    qsort(threads, count, sizeof *threads, by_number);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || threads[i] != threads[i - 1])
            threads[distinct++] = threads[i];
    append_ranges(threads, distinct, false, out);
    free(threads);
}

static void add_cell(struct table *table, struct text *text)
{
    table_add_cell(table, "%s", text_string(text));
    text_free(text);
}

/* Adds `text` as a cell unless it repeats the one above. Takes over `text`, and keeps it in `above`
 * for the next row. */
static void add_unless_repeated(struct table *table, struct text *text, struct text *above)
{
    bool repeats = text->length && strcmp(text->data, text_string(above)) == 0;
    table_add_cell(table, "%s", repeats ? "same" : text_string(text));
    text_free(above);
    *above = *text;
    *text = (struct text){0};
}

struct row_above {
    struct text threads, parameters;
};

static void add_design(struct table *table, const struct plan_case *cases, size_t count,
                       struct row_above *above)
{
    json_t *sets = json_object();
    struct text text = {0};
    for (size_t i = 0; i < count; i++)
        if (!cases[i].skip_reason)
            set_add(sets, "locks", cases[i].lock->name);
    json_t *locks = json_object_get(sets, "locks");
    table_add_cell(table, "%s/%s", cases->workload->name, cases->design->name);
    if (json_object_size(locks) > MOST_LOCKS_NAMED)
        text_printf(&text, "%zu locks", json_object_size(locks));
    else
        append_set(locks, MOST_LOCKS_NAMED, " ", &text);
    add_cell(table, &text);
    append_threads(cases, count, &text);
    add_unless_repeated(table, &text, &above->threads);
    append_parameters(cases, count, &text);
    add_unless_repeated(table, &text, &above->parameters);
    json_decref(sets);
}

static void render_cases(const struct plan *plan, const struct table_style *style, struct text *out)
{
    struct table *table = table_new();
    struct row_above above = {0};
    table_add_column(table, "workload/design", 0);
    table_add_column(table, "locks", COLUMN_WRAPS);
    table_add_column(table, "threads", COLUMN_WRAPS);
    table_add_column(table, "parameters", COLUMN_WRAPS | COLUMN_SPARSE);
    for (size_t first = 0, end = 0; first < plan->case_count; first = end) {
        while (end < plan->case_count && plan->cases[end].design == plan->cases[first].design)
            end++;
        add_design(table, &plan->cases[first], end - first, &above);
    }
    table_render(table, style, out);
    table_free(table);
    text_free(&above.threads);
    text_free(&above.parameters);
}

static void render_skipped(const struct plan *plan, const struct table_style *style,
                           struct text *out)
{
    json_t *locks = json_object(), *designs = json_object();
    struct strings lines = {0};
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        if (!planned->skip_reason)
            continue;
        char *design = text_format("%s/%s", planned->workload->name, planned->design->name);
        set_add(locks, planned->skip_reason, planned->lock->name);
        set_add(designs, planned->skip_reason, design);
        free(design);
    }
    for (void *at = json_object_iter(locks); at; at = json_object_iter_next(locks, at)) {
        struct text line = {0};
        append_set(json_object_get(designs, json_object_iter_key(at)), 2, ", ", &line);
        text_append(&line, " under ");
        append_set(json_object_iter_value(at), 2, ", ", &line);
        strings_printf(&lines, "skipped: %s: %s", line.data, json_object_iter_key(at));
        text_free(&line);
    }
    list_render(&lines, style, out);
    strings_free(&lines);
    json_decref(locks);
    json_decref(designs);
}

static const char *opens(const char *kind)
{
    static const char *const words[][2] = {{"cache", "another cache"},
                                           {"node", "another NUMA node"},
                                           {"package", "another socket"},
                                           {"kind", "another kind of core"},
                                           {"smt", "SMT siblings"}};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcmp(kind, words[i][0]) == 0)
            return words[i][1];
    return "more threads than CPUs";
}

static void add_stretch(struct table *table, const struct thread_layout *layout, unsigned from,
                        unsigned to, const char *remark)
{
    struct text cpus = {0};
    if (from < layout->order.count && layout->pinned)
        append_ranges(layout->order.items + from, to - from, true, &cpus);
    table_add_cell(table, "%s", from ? "" : layout->placement);
    table_add_cell(table, to > from + 1 ? "%u-%u" : "%u", from + 1, to);
    table_add_cell(table, "%s",
                   !layout->pinned ? "not pinned"
                   : cpus.length   ? cpus.data
                                   : "the same CPUs again");
    table_add_cell(table, "%s", remark);
    text_free(&cpus);
}

/* Of the layouts that use one order of CPUs, `layout` must be the one with the most threads. */
static void add_layout(struct table *table, const struct thread_layout *layout,
                       const struct topology *topology)
{
    struct boundaries all = placement_boundaries(topology, &layout->order);
    const struct boundary *at = all.items;
    size_t count = 0;
    if (!layout->pinned && all.count) /* unpinned threads have only the last boundary */
        at += all.count - 1;
    while (at + count < all.items + all.count && at[count].threads < layout->threads)
        count++;
    add_stretch(table, layout, 0, count ? at->threads : layout->threads, "");
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && strcmp(at[end].kind, at[first].kind) == 0;)
            end++;
        end = end - first > MOST_ALIKE ? end : first + 1;
        char *remark = end > first + 1
                           ? text_format("%s, %zu times", opens(at[first].kind), end - first)
                           : memory_copy_string(opens(at[first].kind));
        add_stretch(table, layout, at[first].threads,
                    end < count ? at[end].threads : layout->threads, remark);
        free(remark);
    }
    free(all.items);
}

static bool same_order(const struct thread_layout *a, const struct thread_layout *b)
{
    return strcmp(a->placement, b->placement) == 0 && a->order.count == b->order.count &&
           memcmp(a->order.items, b->order.items, a->order.count * sizeof *a->order.items) == 0;
}

static void render_layouts(const struct plan *plan, const struct topology *topology,
                           const struct table_style *style, struct text *out)
{
    struct thread_layout fullest[MOST_LISTS];
    size_t count = 0;
    bool more = false;
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct thread_layout *layout = &plan->cases[i].layout;
        size_t at = 0;
        while (at < count && !same_order(&fullest[at], layout))
            at++;
        more |= at == MOST_LISTS;
        if (at < MOST_LISTS && (at == count || layout->threads > fullest[at].threads))
            fullest[at] = *layout;
        count += at == count && at < MOST_LISTS;
    }
    struct table *table = table_new();
    table_add_column(table, "placement", 0);
    table_add_column(table, "threads", COLUMN_RIGHT);
    table_add_column(table, "on CPUs", COLUMN_WRAPS);
    table_add_column(table, "what these threads add", COLUMN_SPARSE);
    for (size_t i = 0; i < count; i++)
        add_layout(table, &fullest[i], topology);
    text_append(out, "\n");
    table_render(table, style, out);
    table_free(table);
    if (more)
        paragraph_render("Other cases use other CPUs; --format json lists them all.", 0, style,
                         out);
}

/* Renders a plan in a screen or two, however large the machine: what runs, what is skipped and why,
 * and the CPUs that come into use up to each boundary. */
static void outline_render(const struct plan *plan, const struct topology *topology,
                           const struct table_style *style, struct text *out)
{
    render_cases(plan, style, out);
    render_skipped(plan, style, out);
    render_layouts(plan, topology, style, out);
}

#define WIDTH_OFF_A_TERMINAL 100

static void print_json(const struct planning *planning)
{
    const struct plan *plan = &planning->plan;
    json_t *heading = json_object();
    json_set_text(heading, "suite", planning->suite.name);
    json_set_number(heading, "usable_cpus", planning->topology.cpu_count);
    json_set_number(heading, "rounds", plan->precision > 0 ? NAN : (double)plan->rounds);
    json_set_number(heading, "precision", plan->precision > 0 ? plan->precision : NAN);
    json_set_number(heading, "expected_seconds",
                    plan_has_programs(plan) ? NAN : round(plan_expected_ns(plan) / 1e6) / 1e3);
    json_set_text(heading, "cluster", cluster_names[plan->cluster]);
    json_set_number(heading, "clusters", cluster_count(plan->cluster, &planning->topology));
    json_object_set_new(heading, "boundaries", record_boundaries(plan, &planning->topology));
    struct text text = {0};
    json_open_list(&text, heading, "cases");
    json_decref(heading);
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        struct result_case result = record_planned(planned);
        json_t *json = case_to_json(&result, false);
        if (!planned->skip_reason)
            json_object_del(json, "status");
        if (planned->duration_ns)
            json_set_number(json, "duration_ns", (double)planned->duration_ns);
        json_object_set_new(json, "latency", json_boolean(planned->latency));
        json_add_to_list(&text, json, i);
        json_decref(json);
        case_free(&result);
        if (text.length > (size_t)1 << 16)
            output_text(&text);
    }
    json_close_list(&text);
    output_text(&text);
}

static void print_tables(const struct planning *planning, const struct invocation *invocation)
{
    const struct plan *plan = &planning->plan;
    struct table_style style = output_style(invocation);
    style.width = style.width ? style.width : WIDTH_OFF_A_TERMINAL;
    struct text text = {0}, line = {0};
    struct strings lines = {0};
    outline_render(plan, &planning->topology, &style, &text);
    unsigned clusters = cluster_count(plan->cluster, &planning->topology);
    if (clusters > 1)
        strings_printf(&lines,
                       "NUMA-aware locks see %u clusters of CPUs, one for each %s (--cluster).",
                       clusters, cluster_names[plan->cluster]);
    planning_describe(planning, &line);
    strings_printf(&lines, "%s.", text_string(&line));
    list_render(&lines, &style, &text);
    strings_free(&lines);
    text_free(&line);
    output_text(&text);
}

static int execute(const struct invocation *invocation, struct error *error)
{
    struct planning planning = {0};
    bool planned = planning_load(&planning, invocation, error) && planning_build(&planning, error);
    if (planned && planning.nothing_runs.message[0])
        output_warning("%s", planning.nothing_runs.message);
    if (planned && format_is(invocation, "json"))
        print_json(&planning);
    else if (planned)
        print_tables(&planning, invocation);
    planning_free(&planning);
    return planned ? EXIT_FINE : EXIT_BAD_INPUT;
}

const struct command plan_command = {
    .name = "plan",
    .operands = "[options] [SUITE|-- PROGRAM]",
    .max_operands = 1,
    .takes_program = true,
    .summary = "show what run would measure, on which CPUs, and for how long",
    .description =
        "Prints what `lockscale run` would do with the same suite and flags: the cases, the CPUs "
        "that their threads would use and, except for a program, about how long it would take. It "
        "measures nothing. The table is a summary, and --format json lists every case.",
    .formats = table_formats,
    .examples = (const char *const[]){"lockscale plan full --lock queue",
                                      "lockscale plan --topology 'package:2 core:24 pu:2'", NULL},
    .execute = execute,
};
