#include "bench/render/show.h"

#include "bench/analysis/rank/cells.h"
#include "bench/render/case_notes.h"
#include "bench/render/labels.h"
#include "bench/render/listing.h"

#include <math.h>
#include <stdlib.h>

/* What the tables used, so that the key explains that and no more. */
struct key {
    bool matrix, margins, fairness, best, oversubscribed, unsafe, empty, unsettled, no_interval;
    bool open, overloaded, convoy;
    size_t rounds_to_rank;
};

/* Returns the cases that get a row or a cell. The caller frees `items`. */
static struct cases shown_of(const struct results *results, struct cases family, struct key *key)
{
    struct cases shown = {NEW(struct grouped_case, family.count), 0};
    for (size_t i = 0; i < family.count; i++) {
        const struct grouped_case *member = &family.items[i];
        const struct result_case *result = member->result;
        if (result->status == STATUS_SKIPPED || case_is_known_bug(results, result))
            continue;
        shown.items[shown.count++] = *member;
        key->margins |= !isnan(member->throughput.low);
        key->no_interval |= case_is_measured(result) && isnan(member->throughput.low);
        key->open |= case_is_open(result);
        key->overloaded |= case_is_overloaded(result);
        key->fairness |=
            !case_is_open(result) && !isnan(metric_estimate(metric_fairness, result).median);
        key->best |= listing_mark(member) == MARK_BEST;
        key->empty |= listing_mark(member) == MARK_EMPTY;
        key->convoy |= listing_mark(member) == MARK_CONVOY;
        key->oversubscribed |= result->oversubscribed;
        key->unsettled |= case_is_unsettled(result);
        key->unsafe |= result->unsafe;
    }
    return shown;
}

static void render_family(const struct results *results, struct cases family, bool detailed,
                          const struct table_style *style, struct key *key, struct text *out)
{
    struct legend legend = legend_of(results, family);
    bool open = case_is_open(legend.first);
    listing_render(OF_RESPONSES, &legend, family, style, out);
    if (!detailed && !open && matrix_render(&legend, family, style, out))
        key->matrix = true;
    else if (detailed || !open)
        listing_render(OF_SPEED, &legend, family, style, out);
    for (enum metric_group group = OF_WAITS; group < METRIC_GROUPS; group++)
        if (detailed || group == OF_WAITS ||
            (group == OF_DESIGN && case_workload_is(legend.first, WORKLOAD_PACED)))
            listing_render(group, &legend, family, style, out);
    legend_free(&legend);
}

static void explain_marks(const struct key *key, struct strings *lines)
{
    if ((key->matrix || key->open) && key->margins)
        strings_add(
            lines,
            key->matrix
                ? "± how far the 95% interval reaches from the median; --details gives its bounds"
                : "± how far the 95% interval reaches from the median");
    if (key->best)
        strings_add(lines, "* the fastest, or not shown to be slower than the fastest; no case is "
                           "marked if more than half would be");
    if (key->oversubscribed)
        strings_add(lines, "+ more threads than CPUs");
    if (key->empty)
        strings_add(lines, "! some trials finished no operation; a longer --duration may help");
    if (key->convoy)
        strings_add(lines, "^ " CONVOY_MEANS);
    if (key->unsettled)
        strings_add(lines, MARK_UNSETTLED " " UNSETTLED_MEANS);
    if (key->overloaded)
        strings_add(lines, NOT_SUSTAINED ": " NOT_SUSTAINED_MEANS);
    if (key->fairness)
        strings_add(lines, key->matrix
                               ? "fair@N: the fairness at N threads. " FAIRNESS_MEANS
                                 " CPU/op is the CPU time for one operation, also at N threads."
                               : "fair: the fairness. " FAIRNESS_MEANS);
    if (key->unsafe)
        strings_add(lines,
                    "unsafe: the lock or the design is known to be wrong, so it is never ranked");
    if (key->no_interval)
        strings_add(lines, "Fewer than 6 rounds give no interval; try --rounds 15.");
    if (key->rounds_to_rank > 0)
        strings_printf(
            lines, "With this many cases, it takes at least %zu rounds to say which is fastest.",
            key->rounds_to_rank);
}

static void explain_counters(const struct results *results, struct strings *lines)
{
    for (size_t i = 0; i < results->run_count; i++) {
        const json_t *counters = json_object_get(results->runs[i].run, "counters");
        const char *reason = json_string_value(json_object_get(counters, "reason"));
        if (reason && !json_is_true(json_object_get(counters, "available"))) {
            strings_printf(lines, "Hardware events were not counted: %s", reason);
            return;
        }
    }
}

void show_tables(const struct results *results, bool detailed, const struct table_style *style,
                 struct text *out)
{
    struct cases cases = cases_of(results);
    struct key key = {.rounds_to_rank = cases_star(cases)};
    cases_sort(cases, BY_SERIES | BY_THREADS);
    size_t shown_count = 0;
    for (struct cases family = {0}; cases_next_group(cases, BY_FAMILY, &family);) {
        struct cases shown = shown_of(results, family, &key);
        if (shown.count > 0)
            render_family(results, shown, detailed, style, &key, out);
        shown_count += shown.count;
        free(shown.items);
    }
    cases_free(&cases);

    struct strings lines = {0};
    if (results->case_count == 0)
        strings_add(&lines, "There are no cases.");
    if (shown_count > 0)
        explain_marks(&key, &lines);
    if (shown_count > 0 && detailed)
        explain_counters(results, &lines);
    list_render(&lines, style, out);
    strings_free(&lines);
    case_notes_render_hazards(results, style, out);
    case_notes_render(results, style, out);
}
