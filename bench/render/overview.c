#include "bench/render/overview.h"

#include "bench/analysis/compare/matches.h"
#include "bench/base/json.h"
#include "bench/render/exports.h"
#include "bench/render/labels.h"
#include "bench/render/legend.h"

#include <math.h>
#include <stdlib.h>

#define FIGURE (COLUMN_RIGHT | COLUMN_TIGHT | COLUMN_SPARSE)

/* What the tables used, so that their key explains that and no more. */
struct key {
    bool margins, lacks_margin, oversubscribed, unsettled;
};

static char *with_facets(const char *name, const struct values *facets, const struct values *said)
{
    char *list = facets_describe(facets, said);
    char *whole = *list ? text_format("%s (%s)", name, list) : memory_copy_string(name);
    free(list);
    return whole;
}

char *overview_panel_name(const struct overview *overview, const struct overview_panel *panel)
{
    const struct result_case *result = panel->rows->series.items->result;
    char *name = text_format("%s%s%s%s", result->workload, overview->of_designs ? "" : "/",
                             overview->of_designs ? "" : result->design,
                             case_is_empty_loop(result) ? " in an empty loop" : "");
    char *whole = with_facets(name, &panel->conditions, &overview->common);
    free(name);
    return whole;
}

char *overview_design_name(const struct overview_panel *panel, const struct overview_row *row)
{
    const struct grouped_case *first = row->series.items;
    struct values settings = values_copy(&first->settings);
    bool swept = false;
    for (const struct overview_row *at = panel->rows; at < END_OF(panel->rows, panel->row_count);
         at++)
        swept |= at->design != row->design &&
                 !case_compare(at->series.items->result, first->result, CASE_DESIGN);
    if (!swept)
        facets_remove_defaults(&settings, first->result->workload);
    char *name = with_facets(first->result->design, &settings, &panel->conditions);
    values_free(&settings);
    return name;
}

void overview_note_omissions(const struct overview *overview, struct strings *notes)
{
    size_t failed = results_failures(overview->results);
    if (failed)
        strings_printf(notes, "%zu case%s failed, and whatever gave a wrong result is left out.",
                       failed, PLURAL(failed));
}

static void add_rate(struct table *table, const struct grouped_case *member, struct key *key)
{
    if (!member) {
        table_add_cell(table, "-");
        return;
    }
    table_add_cell(table, "%s%s", unsettled_mark(member->result),
                   label_packed(label_si(member->throughput.median)).text);
    key->unsettled |= case_is_unsettled(member->result);
}

/* Which of a panel's rows name it. Markdown may be sorted, so there each does. */
enum naming { NAME_ON_NONE, NAME_ON_FIRST, NAME_ON_EACH };

static void add_rows(struct table *table, const struct overview *overview,
                     const struct overview_panel *panel, enum naming naming, struct key *key)
{
    char *name = overview_panel_name(overview, panel);
    for (const struct overview_row *row = panel->rows; row < END_OF(panel->rows, panel->row_count);
         row++) {
        bool opens_panel = naming == NAME_ON_EACH || row == panel->rows;
        char *design = overview_design_name(panel, row);
        table_add_cell(table, "%s", opens_panel && naming != NAME_ON_NONE ? name : "");
        table_add_cell(
            table, "%s",
            overview->of_designs && (opens_panel || row->design != row[-1].design) ? design : "");
        free(design);
        table_add_cell(table, "%s", row->peak->result->lock);
        add_rate(table, row->first, key);
        add_rate(table, row->peak, key);
        table_add_cell(table, "%u%s", row->peak->result->threads,
                       row->peak->result->oversubscribed ? "+" : "");
        add_rate(table, panel->from < panel->to ? row->last : NULL, key);
        bool has_speed_up = !isnan(row->speed_up.median);
        double margin = estimate_margin(row->speed_up);
        table_add_cell(table, "%s", has_speed_up ? label_times(row->speed_up.median).text : "-");
        table_add_cell(table, "%s", label_margin(margin).text);
        key->margins |= !isnan(margin);
        key->lacks_margin |= has_speed_up && isnan(row->speed_up.low);
        key->oversubscribed |= row->peak->result->oversubscribed;
    }
    free(name);
}

static struct table *new_table(const struct overview_panel *panel, bool all_cpus)
{
    struct table *table = table_new();
    table_add_column(table, "workload", COLUMN_SPARSE);
    table_add_column(table, "design", COLUMN_TIGHT | COLUMN_WRAPS | COLUMN_SPARSE);
    table_add_column(table, "lock", COLUMN_TIGHT | COLUMN_WRAPS);
    table_add_column(table, label_format("%u thread%s", panel->from, PLURAL(panel->from)).text,
                     FIGURE);
    table_add_column(table, "peak", FIGURE);
    table_add_column(table, "at", FIGURE);
    table_add_column(table, all_cpus ? "all CPUs" : label_format("%u threads", panel->to).text,
                     FIGURE);
    table_add_column(table, "speed-up", FIGURE);
    table_add_column(table, "95%", FIGURE);
    return table;
}

static bool same_headings(const struct overview_panel *a, const struct overview_panel *b)
{
    return a->from == b->from && a->to == b->to;
}

static void render_key(const struct overview *overview, const struct key *key,
                       const struct table_style *style, struct text *out)
{
    struct strings lines = {0};
    strings_printf(
        &lines,
        "The peak is the highest median, and \"at\" is the thread count that reached it%s.%s%s",
        key->oversubscribed ? " (+ means more threads than CPUs)" : "",
        key->margins ? " ± says how far the 95% interval reaches from the speed-up." : "",
        key->lacks_margin ? " Fewer than 6 rounds give no interval." : "");
    if (key->unsettled)
        strings_add(&lines, MARK_UNSETTLED " " UNSETTLED_MEANS);
    if (overview->curves_left_out)
        strings_printf(
            &lines, "This overview leaves out %zu curve%s, which the other plots and tables have.",
            overview->curves_left_out, PLURAL(overview->curves_left_out));
    overview_note_omissions(overview, &lines);
    list_render(&lines, style, out);
    strings_free(&lines);
}

/* Where the names of the panels make one table too wide, each stands above a table of its own. */
static void render_apart(const struct overview *overview, const struct overview_panel *panel,
                         bool all_cpus, const struct table_style *style, struct text *out)
{
    char *name = overview_panel_name(overview, panel);
    struct table *table = new_table(panel, all_cpus);
    add_rows(table, overview, panel, NAME_ON_NONE, &(struct key){0});
    heading_render(name, style, out);
    table_render(table, style, out);
    table_free(table);
    free(name);
}

void overview_render_table(const struct overview *overview, const struct table_style *style,
                           struct text *out)
{
    if (!overview->panel_count)
        return;
    const struct overview_panel *end = END_OF(overview->panels, overview->panel_count);
    bool all_cpus = true;
    for (const struct overview_panel *panel = overview->panels; panel < end; panel++)
        all_cpus &= panel->to_is_all_cpus && panel->to == overview->panels->to;
    struct label title = label_format("Operations per second");
    if (all_cpus)
        title = label_format("%s, on %u CPU%s", title.text, overview->panels->to,
                             PLURAL(overview->panels->to));
    char *heading = with_facets(title.text, &overview->common, NULL);
    heading_render(heading, style, out);
    free(heading);
    struct key key = {0};
    for (const struct overview_panel *first = overview->panels, *panel; first < end;
         first = panel) {
        struct table *table = new_table(first, all_cpus);
        for (panel = first; panel < end && same_headings(first, panel); panel++)
            add_rows(table, overview, panel, style->markdown ? NAME_ON_EACH : NAME_ON_FIRST, &key);
        text_append(out, first > overview->panels ? "\n" : "");
        if (table_fits(table, style))
            table_render(table, style, out);
        for (const struct overview_panel *at = first; !table_fits(table, style) && at < panel; at++)
            render_apart(overview, at, all_cpus, style, out);
        table_free(table);
    }
    render_key(overview, &key, style, out);
}

void overview_render(const struct overview *overview, const struct table_style *style,
                     struct text *out)
{
    struct table_style own = table_style_bounded(style);
    struct strings sentences = overview_sentences(overview);
    overview_render_table(overview, &own, out);
    list_render(&sentences, &own, out);
    strings_free(&sentences);
}

static void set_point(json_t *json, const char *key, const struct grouped_case *member)
{
    json_t *point = member ? json_object() : json_null();
    if (member) {
        json_set_number(point, "threads", member->result->threads);
        json_set_number(point, "median", member->throughput.median);
        json_set_number(point, "low", member->throughput.low);
        json_set_number(point, "high", member->throughput.high);
    }
    json_object_set_new(json, key, point);
}

json_t *overview_to_json(const struct overview *overview)
{
    json_t *rows = json_array();
    for (size_t p = 0; p < overview->panel_count; p++) {
        const struct overview_panel *panel = &overview->panels[p];
        for (const struct overview_row *row = panel->rows;
             row < END_OF(panel->rows, panel->row_count); row++) {
            json_t *json = export_series(overview->results, row->peak->result);
            set_point(json, "first", row->first);
            set_point(json, "peak", row->peak);
            set_point(json, "last", row->last);
            json_set_number(json, "speed_up", row->speed_up.median);
            json_set_number(json, "speed_up_low", row->speed_up.low);
            json_set_number(json, "speed_up_high", row->speed_up.high);
            json_array_append_new(rows, json);
        }
    }
    return json_pack("{soso}", "overview", rows, "findings",
                     export_sentences(overview_sentences(overview)));
}
