/* Chooses the overview's panels and rows. */
#include "bench/analysis/rank/overview.h"

#include "bench/analysis/facets.h"
#include "bench/base/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of more sets of conditions than this, each workload keeps one. */
#define MOST_PANELS_FOR_SWEEPS 6
#define MOST_PANELS 16
#define MOST_DESIGNS 8
/* A panel with many designs shows them under fewer locks. */
#define MOST_CURVES 9
/* Where the rows are locks: how many a panel can draw, and how many the table has in all. */
#define MOST_LOCKS_DRAWN 8
#define MOST_LOCK_ROWS 24

/* The curves of one workload under one set of conditions, sorted by design. */
struct scenario {
    struct cases cases;
    size_t designs;
};

struct scenarios {
    struct scenario *items;
    size_t count;
};

static bool is_eligible(const struct grouped_case *member)
{
    const struct result_case *result = member->result;
    return member->competes && case_is_measured(result) && !case_is_open(result) &&
           !case_workload_is(result, WORKLOAD_SELF_TIMED);
}

/* Different lists of CPUs may have one length, and those make no curve. */
static bool is_curve(struct cases series)
{
    for (size_t i = 1; i < series.count; i++)
        if (series.items[i].result->threads == series.items[i - 1].result->threads)
            return false;
    return series.count > 1;
}

/* Leaves the cases that lie on curves, by scenario, design, lock and threads. */
static size_t gather_curves(struct overview *overview, struct cases cases)
{
    struct cases all = {NEW(struct grouped_case, cases.count), 0};
    for (size_t i = 0; i < cases.count; i++)
        if (is_eligible(&cases.items[i]))
            all.items[all.count++] = cases.items[i];
    cases_sort(all, BY_SERIES | BY_DESIGN | BY_THREADS);
    overview->cases.items = NEW(struct grouped_case, all.count);
    size_t curves = 0;
    for (struct cases series = {0}; cases_next_group(all, BY_SERIES, &series);) {
        bool kept = is_curve(series);
        curves += kept;
        for (size_t i = 0; kept && i < series.count; i++)
            overview->cases.items[overview->cases.count++] = series.items[i];
    }
    free(all.items);
    return curves;
}

static size_t count_groups(struct cases cases, unsigned parts)
{
    size_t count = 0;
    for (struct cases group = {0}; cases_next_group(cases, parts, &group);)
        count++;
    return count;
}

static bool has_work(const struct scenario *scenario)
{
    return !case_is_empty_loop(scenario->cases.items->result);
}

/* Whether `a` makes `b` needless. Work displaces the empty loop, unless only that compares designs.
 * Where room is short, more designs win, and then more cases. */
static bool displaces(const struct scenario *a, const struct scenario *b, bool crowded)
{
    const struct grouped_case *x = a->cases.items, *y = b->cases.items;
    if (x->operation != y->operation || x->result->origin != y->result->origin)
        return false;
    if (!crowded)
        return has_work(a) && !has_work(b) && (a->designs > 1 || b->designs == 1);
    if (a->designs != b->designs)
        return a->designs > b->designs;
    return a->cases.count != b->cases.count ? a->cases.count > b->cases.count
                                            : x->result < y->result;
}

static void drop_displaced(struct scenarios *scenarios, bool crowded)
{
    struct scenarios kept = {NEW(struct scenario, scenarios->count), 0};
    for (size_t i = 0; i < scenarios->count; i++) {
        size_t other = 0;
        while (other < scenarios->count &&
               !displaces(&scenarios->items[other], &scenarios->items[i], crowded))
            other++;
        if (other == scenarios->count)
            kept.items[kept.count++] = scenarios->items[i];
    }
    free(scenarios->items);
    *scenarios = kept;
}

static struct scenarios scenarios_of(struct cases cases)
{
    struct scenarios scenarios = {0};
    for (struct cases group = {0}; cases_next_group(cases, BY_SCENARIO, &group);)
        *APPEND(scenarios.items, scenarios.count) =
            (struct scenario){group, count_groups(group, BY_DESIGN)};
    drop_displaced(&scenarios, false);
    if (scenarios.count > MOST_PANELS_FOR_SWEEPS)
        drop_displaced(&scenarios, true);
    return scenarios;
}

static size_t place_of_lock(const struct overview *overview, const char *lock)
{
    for (size_t i = 0; i < overview->lock_count; i++)
        if (strcmp(overview->locks[i], lock) == 0)
            return i;
    return OVERVIEW_LOCKS;
}

/* Adds the locks under which a scenario has at least `fewest` designs, in the order of the file. */
static void list_locks(const struct scenario *scenario, size_t fewest, struct strings *locks)
{
    struct values designs = {0};
    for (struct cases series = {0}; cases_next_group(scenario->cases, BY_SERIES, &series);) {
        const struct result_case *result = series.items->result;
        const struct value *seen = values_find(&designs, result->lock);
        double count = 1 + (seen ? seen->number : 0);
        values_set_number(&designs, result->lock, count);
        if (count >= (double)fewest && !case_takes_no_lock(result) &&
            !strings_contain(locks, result->lock))
            strings_add(locks, result->lock);
    }
    values_free(&designs);
}

static void offer_lock(struct overview *overview, const struct strings *eligible, const char *lock)
{
    if (overview->lock_count < OVERVIEW_LOCKS && place_of_lock(overview, lock) == OVERVIEW_LOCKS &&
        strings_contain(eligible, lock))
        overview->locks[overview->lock_count++] = lock;
}

/* Of the locks under which designs meet: the one that people have, and then the others in the order
 * of the file or, if they are too many, of the ranking. */
static void choose_locks(struct overview *overview, const struct scenarios *scenarios,
                         const struct ranking *ranking)
{
    struct strings eligible = {0};
    for (size_t fewest = 2; fewest > 0 && eligible.count == 0; fewest--)
        for (size_t i = 0; i < scenarios->count; i++)
            if (scenarios->items[i].designs > 1)
                list_locks(&scenarios->items[i], fewest, &eligible);
    const struct results *results = overview->results;
    for (size_t i = 0; i < results->case_count; i++)
        if (lock_is_reference(results->cases[i].lock))
            offer_lock(overview, &eligible, results->cases[i].lock);
    for (size_t i = 0; eligible.count > OVERVIEW_LOCKS && i < ranking->count; i++)
        offer_lock(overview, &eligible, ranking->items[i].name);
    for (size_t i = 0; i < results->case_count; i++)
        offer_lock(overview, &eligible, results->cases[i].lock);
    strings_free(&eligible);
}

/* One design under other locks than the overview's is a race of locks, which the ranking judges. */
static bool only_races_locks(const struct overview *overview, const struct scenario *scenario)
{
    if (scenario->designs > 1 || count_groups(scenario->cases, BY_SERIES) == 1)
        return false;
    for (size_t i = 0; i < scenario->cases.count; i++)
        if (place_of_lock(overview, scenario->cases.items[i].result->lock) == OVERVIEW_LOCKS)
            return true;
    return false;
}

/* At the most threads that have a CPU each. */
static double final_rate(struct cases series)
{
    size_t last = series.count - 1;
    while (last > 0 && series.items[last].result->oversubscribed)
        last--;
    return series.items[last].throughput.median;
}

static int by_final_rate(const void *left, const void *right)
{
    const struct cases *a = left, *b = right;
    if (final_rate(*a) != final_rate(*b))
        return final_rate(*a) > final_rate(*b) ? -1 : 1;
    return (a->items->result > b->items->result) - (a->items->result < b->items->result);
}

/* Groups of a list of cases. The caller frees `items`. */
struct groups {
    struct cases *items;
    size_t count;
};

static struct groups series_fastest_first(struct cases cases)
{
    struct groups groups = {NEW(struct cases, cases.count), 0};
    for (struct cases series = {0}; cases_next_group(cases, BY_SERIES, &series);)
        groups.items[groups.count++] = series;
    qsort(groups.items, groups.count, sizeof *groups.items, by_final_rate);
    return groups;
}

/* Under the first `locks` of the overview's or, if it has none of them, under its own best. */
static void add_design(const struct overview *overview, struct overview_panel *panel,
                       struct cases cases, size_t design, size_t locks)
{
    struct groups all = series_fastest_first(cases);
    size_t before = panel->row_count;
    for (size_t lock = 0; lock < locks; lock++)
        for (size_t i = 0; i < all.count; i++)
            if (place_of_lock(overview, all.items[i].items->result->lock) == lock)
                *APPEND(panel->rows, panel->row_count) = (struct overview_row){
                    all.items[i], .design = design, .lock = lock, .drawn = true};
    if (panel->row_count == before)
        *APPEND(panel->rows, panel->row_count) = (struct overview_row){
            *all.items, .design = design,
            .lock = place_of_lock(overview, all.items->items->result->lock), .drawn = true};
    free(all.items);
}

static bool is_plain(struct cases design)
{
    return strcmp(design.items->result->design, PLAIN_DESIGN) == 0;
}

static int by_plain_then_file(const void *left, const void *right)
{
    const struct cases *a = left, *b = right;
    if (is_plain(*a) != is_plain(*b))
        return is_plain(*a) ? -1 : 1;
    return (a->items->variant > b->items->variant) - (a->items->variant < b->items->variant);
}

static double best_final_rate(struct cases design)
{
    double best = 0;
    for (struct cases series = {0}; cases_next_group(design, BY_SERIES, &series);)
        best = fmax(best, final_rate(series));
    return is_plain(design) ? INFINITY : best;
}

static int by_best_final_rate(const void *left, const void *right)
{
    double a = best_final_rate(*(const struct cases *)left),
           b = best_final_rate(*(const struct cases *)right);
    return a != b ? (a < b) - (a > b) : by_plain_then_file(left, right);
}

/* Of too many designs, those stay that are the fastest under some lock, and the plain one. */
static struct groups designs_of(struct cases cases)
{
    struct groups designs = {NEW(struct cases, cases.count), 0};
    for (struct cases design = {0}; cases_next_group(cases, BY_DESIGN, &design);)
        designs.items[designs.count++] = design;
    if (designs.count > MOST_DESIGNS) {
        qsort(designs.items, designs.count, sizeof *designs.items, by_best_final_rate);
        designs.count = MOST_DESIGNS;
    }
    qsort(designs.items, designs.count, sizeof *designs.items, by_plain_then_file);
    return designs;
}

static void add_designs(const struct overview *overview, struct overview_panel *panel,
                        struct cases cases)
{
    struct groups designs = designs_of(cases);
    size_t locks = OVERVIEW_LOCKS;
    while (locks > 1 && locks * designs.count > MOST_CURVES)
        locks--;
    for (size_t i = 0; i < designs.count; i++)
        add_design(overview, panel, designs.items[i], i, locks);
    free(designs.items);
}

static void add_locks(struct overview_panel *panel, struct cases cases, size_t room,
                      const struct ranking *ranking)
{
    struct groups all = series_fastest_first(cases);
    for (size_t i = 0; i < all.count; i++) {
        const struct result_case *result = all.items[i].items->result;
        const struct ranking_row *lock = ranking_find(ranking, result);
        if (i < room || lock_is_reference(result->lock))
            *APPEND(panel->rows, panel->row_count) =
                (struct overview_row){all.items[i], .lock = OVERVIEW_LOCKS,
                                      .drawn = all.count <= MOST_LOCKS_DRAWN ||
                                               (lock && ranking_features(ranking, lock))};
    }
    free(all.items);
}

static void set_span(const struct overview *overview, struct overview_panel *panel)
{
    const struct result_case *first = panel->rows->series.items->result;
    panel->from = first->threads;
    for (size_t r = 0; r < panel->row_count; r++) {
        for (size_t i = 0; i < panel->rows[r].series.count; i++) {
            const struct result_case *result = panel->rows[r].series.items[i].result;
            if (result->threads < panel->from)
                panel->from = result->threads;
            if (result->threads > panel->to && !result->oversubscribed)
                panel->to = result->threads;
        }
    }
    panel->to = panel->to ? panel->to : panel->from;
    const json_t *machine = overview->results->runs[first->run].machine;
    panel->to_is_all_cpus = panel->to == json_to_number(json_object_get(machine, "cpus"));
}

static struct values conditions_of(const struct overview *overview,
                                   const struct overview_panel *panel)
{
    const struct grouped_case *first = panel->rows->series.items;
    struct values facets = facets_of(overview->results, first->result);
    facets_remove_threads(&facets);
    facets_remove(&facets, FACET_DESIGN);
    facets_remove(&facets, FACET_LOCK);
    for (size_t i = 0; overview->of_designs && i < first->settings.count; i++)
        facets_remove(&facets, first->settings.items[i].name);
    return facets;
}

/* A default stays where another panel of the workload has another value. */
static void name_panels(struct overview *overview)
{
    for (size_t p = 0; p < overview->panel_count; p++) {
        struct overview_panel *panel = &overview->panels[p];
        const struct result_case *result = panel->rows->series.items->result;
        struct values all = conditions_of(overview, panel);
        panel->conditions = values_copy(&all);
        facets_remove_defaults(&panel->conditions, result->workload);
        for (size_t q = 0; q < overview->panel_count; q++) {
            if (case_compare(overview->panels[q].rows->series.items->result, result, CASE_WORKLOAD))
                continue;
            struct values others = conditions_of(overview, &overview->panels[q]);
            for (size_t i = 0; i < all.count; i++) {
                const struct value *other = values_find(&others, all.items[i].name);
                if (other && value_compare(other, &all.items[i]) != 0)
                    facets_set(&panel->conditions, &all.items[i]);
            }
            values_free(&others);
        }
        values_free(&all);
        facets_intersect(&overview->common, &panel->conditions, p == 0);
    }
}

struct overview overview_of(const struct results *results, struct cases cases,
                            const struct ranking *locks)
{
    struct overview overview = {.results = results};
    overview.curves_left_out = gather_curves(&overview, cases);
    struct scenarios scenarios = scenarios_of(overview.cases);
    for (size_t i = 0; i < scenarios.count; i++)
        overview.of_designs |= scenarios.items[i].designs > 1;
    if (overview.of_designs)
        choose_locks(&overview, &scenarios, locks);
    for (size_t i = 0; i < scenarios.count && overview.panel_count < MOST_PANELS; i++) {
        const struct scenario *scenario = &scenarios.items[i];
        if (overview.of_designs && only_races_locks(&overview, scenario))
            continue;
        struct overview_panel *panel = APPEND(overview.panels, overview.panel_count);
        size_t room = MOST_LOCK_ROWS / scenarios.count;
        if (overview.of_designs)
            add_designs(&overview, panel, scenario->cases);
        else
            add_locks(panel, scenario->cases, room > MOST_LOCKS_DRAWN ? room : MOST_LOCKS_DRAWN,
                      locks);
        set_span(&overview, panel);
        overview.curves_left_out -= panel->row_count;
    }
    free(scenarios.items);
    name_panels(&overview);
    overview_add_findings(&overview);
    return overview;
}

void overview_free(struct overview *overview)
{
    for (size_t i = 0; i < overview->panel_count; i++) {
        values_free(&overview->panels[i].conditions);
        free(overview->panels[i].rows);
    }
    free(overview->panels);
    values_free(&overview->common);
    free(overview->cases.items);
}
