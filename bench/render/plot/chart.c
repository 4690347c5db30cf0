#include "bench/render/plot/chart.h"

#include "bench/render/labels.h"
#include "bench/render/plot/caption.h"
#include "bench/render/plot/guides.h"
#include "bench/render/plot/trace.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_PANELS 60
/* Points take less room than curves, and each has a colour and marker of its own. */
#define MOST_MARKS 64

/* The curves of one picture, sorted by panel. It borrows their facets. */
struct sheet {
    struct placed *items;
    size_t count;
    const char *crowd; /* the title of the crowded panel that they come from, or NULL */
    bool small_multiples;
};

/* One picture in the making. */
struct page {
    const struct plot_job *plot_job;
    const struct chart *chart;
    struct picture *picture;
    struct values common;
    bool small_multiples, machines_differ;
    struct absences absences;
};

static size_t count_drawn(const struct chart *chart, const struct placed *items, size_t count)
{
    size_t drawn = 0;
    for (size_t i = 0; i < count; i++)
        drawn += trace_has_points(chart, items[i].curve);
    return drawn;
}

static bool along_threads(const struct chart *chart)
{
    return chart->kind == CHART_CURVES && strcmp(chart->along, FACET_THREADS) == 0;
}

/* What all curves share. A design without a lock has that of the panel that it is in. */
static struct values common_facets(const struct placed *items, size_t count)
{
    struct values common = {0}, series = {0};
    for (size_t i = 0; i < count; i++) {
        facets_intersect(&common, &items[i].panel, i == 0);
        facets_intersect(&series, &items[i].series, i == 0);
    }
    for (size_t i = 0; i < series.count; i++)
        facets_set(&common, &series.items[i]);
    values_free(&series);
    return common;
}

static void add_series(struct page *page, struct panel *panel, const struct placed *placed)
{
    const struct chart *chart = page->chart;
    enum role role = chart->kind == CHART_FAIRNESS ? ROLE_MARKS : ROLE_CURVE;
    char *name = facets_describe(&placed->series, &page->common);
    trace_curve(chart, placed->curve, panel_add_series(panel, name, role, placed->style));
    if (chart->second)
        trace_measure(chart->second, placed->curve,
                      panel_add_series(panel, name, ROLE_SECOND, placed->style));
    struct style style = placed->style;
    if (page->small_multiples)
        style = (struct style){.colour = STYLE_NEUTRAL.colour, .dash = style.dash};
    if (*name || chart->second)
        picture_add_key(page->picture, *name ? name : chart->metric->label, role, style);
    free(name);
}

static void add_panel(struct page *page, const struct placed *items, size_t count)
{
    const struct chart *chart = page->chart;
    for (size_t i = 0; i < count; i++)
        absences_add(&page->absences, items[i].curve, chart->along, &page->common);
    if (count_drawn(chart, items, count) == 0)
        return;
    char *title = facets_describe(&items->panel, &page->common);
    bool misfit = chart->fitted && count == 1 && !items->curve->fit.usl.describes_data;
    char *judged = text_format("%s%s", title, misfit ? " (poor fit)" : "");
    struct panel *panel = picture_add_panel(page->picture, judged);
    free(judged);
    free(title);
    for (size_t i = 0; i < count; i++)
        if (trace_has_points(chart, items[i].curve))
            add_series(page, panel, &items[i]);
    if (!along_threads(chart))
        return;
    page->machines_differ |= !guides_add_topology(panel, page->plot_job->results, items, count);
    for (size_t i = 0; chart->fitted && i < count; i++)
        guides_add_fit(panel, &items[i].curve->fit);
    if (!chart->fitted)
        guides_add_ideal(panel, chart->metric, items, count);
}

static void add_second_key(struct picture *picture, const struct metric *second)
{
    char *name = text_format("%s (right axis)", second->label);
    picture_add_key(picture, name, ROLE_SECOND, STYLE_NEUTRAL);
    free(name);
}

static void add_notes(struct page *page)
{
    const struct chart *chart = page->chart;
    const struct metric *metric = chart->metric;
    if (chart->kind == CHART_TAIL)
        strings_printf(&page->picture->notes, "Each thread times its own waits, in a closed loop.");
    else if (!metric || metric->interval)
        caption_intervals(page->picture);
    if (chart->fitted)
        strings_printf(&page->picture->notes,
                       "A poor fit does not describe its data; lockscale fit says why.");
    guides_explain(page->picture);
    if (metric == metric_throughput || metric == metric_speed_up)
        guides_mark_sunk(page->picture);
    if (page->machines_differ)
        strings_printf(&page->picture->notes,
                       "Some points are oversubscribed; the files differ in where that starts.");
    absences_report(&page->absences, page->picture);
}

static struct picture *add_page(const struct plot_job *plot_job, const struct chart *chart,
                                const struct sheet *sheet)
{
    struct page page = {plot_job, chart, .common = common_facets(sheet->items, sheet->count),
                        .small_multiples = sheet->small_multiples};
    page.picture = trace_start_picture(plot_job, chart, &page.common);
    for (size_t first = 0, count; first < sheet->count; first += count) {
        count = placed_in_panel(&sheet->items[first], sheet->count - first);
        add_panel(&page, &sheet->items[first], count);
    }
    if (chart->second)
        add_second_key(page.picture, chart->second);
    if (sheet->crowd)
        picture_extend_name(page.picture, sheet->crowd);
    page.picture->one_scale = sheet->small_multiples && !chart->fitted;
    page.picture->own_scales = chart->fitted;
    if (page.picture->one_scale)
        guides_add_range(page.picture);
    add_notes(&page);
    values_free(&page.common);
    return page.picture;
}

/* Where a page that starts at `first` ends: before the first drawn panel that does not fit. */
static size_t page_end(const struct chart *chart, const struct sheet *sheet, size_t first,
                       size_t most_panels)
{
    size_t panels = 0;
    for (size_t count; first < sheet->count; first += count) {
        count = placed_in_panel(&sheet->items[first], sheet->count - first);
        panels += count_drawn(chart, &sheet->items[first], count) > 0;
        if (panels > most_panels)
            break;
    }
    return first;
}

static void add_sheet(const struct plot_job *plot_job, const struct chart *chart,
                      const struct sheet *sheet)
{
    if (count_drawn(chart, sheet->items, sheet->count) == 0)
        return;
    size_t pages = 0;
    for (size_t first = 0; first < sheet->count; pages++)
        first = page_end(chart, sheet, first, MOST_PANELS);
    for (size_t first = 0, page = 0; first < sheet->count; page++) {
        size_t end = page_end(chart, sheet, first, MOST_PANELS);
        struct sheet part = {&sheet->items[first], end - first, sheet->crowd,
                             sheet->small_multiples};
        picture_set_page(add_page(plot_job, chart, &part), page, pages);
        first = end;
    }
}

/* Returns the ranking that `rank` would give for just the cases of these curves. */
static struct ranking ranking_within(const struct placed *items, size_t count)
{
    struct cases cases = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t s = 0; s < items[i].curve->stop_count; s++)
            *APPEND(cases.items, cases.count) = *items[i].curve->stops[s].entry->member;
    struct ranking ranking = ranking_of_locks(cases, metric_throughput);
    free(cases.items);
    return ranking;
}

static size_t position_of(const struct ranking *ranking, const struct placed *placed)
{
    const struct value *of_panel = values_find(&placed->panel, FACET_LOCK);
    struct result_case named = {.lock =
                                    of_panel ? of_panel->text : curve_case(placed->curve)->lock};
    const struct ranking_row *lock = ranking_find(ranking, &named);
    return lock ? (size_t)(lock - ranking->items) : ranking->total;
}

/* Sorts the curves by the rank of their panel's lock or, if the panel has none, of their own lock.
 * Curves of one lock keep their order. The result borrows them. */
static struct sheet in_order_of(const struct ranking *ranking, const struct placed *items,
                                size_t count)
{
    struct sheet sheet = {NEW(struct placed, count), .count = count};
    size_t *starts = NEW(size_t, ranking->total + 2);
    for (size_t i = 0; i < count; i++)
        starts[position_of(ranking, &items[i]) + 1]++;
    for (size_t i = 0; i < ranking->total; i++)
        starts[i + 1] += starts[i];
    for (size_t i = 0; i < count; i++)
        sheet.items[starts[position_of(ranking, &items[i])]++] = items[i];
    free(starts);
    return sheet;
}

/* Adds a picture with the best few locks together. If they have more curves than there are colours,
 * the lowest-ranked give way to the lock that people have. */
static void add_overlay(const struct plot_job *plot_job, struct chart chart,
                        const struct ranking *ranking, const struct sheet *ranked)
{
    struct placed best[STYLE_COLOURS];
    struct sheet sheet = {best, 0, ranked->crowd, false};
    for (size_t i = 0, last = STYLE_COLOURS; i < ranked->count; i++) {
        const struct ranking_row *lock = ranking_find(ranking, curve_case(ranked->items[i].curve));
        if (!lock || !ranking_features(ranking, lock))
            continue;
        if (sheet.count < STYLE_COLOURS)
            best[sheet.count++] = ranked->items[i];
        else if (lock_is_reference(lock->name) && last > STYLE_COLOURS / 2)
            best[--last] = ranked->items[i];
    }
    chart.qualifier = "best locks";
    struct picture *picture = add_page(plot_job, &chart, &sheet);
    picture->supplement = true;
    strings_printf(&picture->notes, "Of %zu locks, the best here, in the order of their rank.",
                   ranking->count);
}

static void add_crowd(const struct plot_job *plot_job, const struct chart *chart,
                      const struct placed *items, size_t count, const struct values *said)
{
    struct ranking ranking = ranking_within(items, count);
    struct sheet ranked = in_order_of(&ranking, items, count);
    char *crowd = facets_describe(&items->panel, said);
    bool overlaid = chart->tier == TIER_MAIN && ranking.total > STYLE_COLOURS && ranking.count > 1;
    ranked.crowd = crowd;
    if (overlaid)
        add_overlay(plot_job, *chart, &ranking, &ranked);
    struct view spread = view_spread(ranked.items, count);
    size_t first = plot_job->gallery->count;
    add_sheet(plot_job, chart, &(struct sheet){spread.items, spread.count, crowd, true});
    while (first < plot_job->gallery->count)
        plot_job->gallery->pictures[first++].summarised = overlaid;
    view_free(&spread);
    free(crowd);
    free(ranked.items);
    ranking_free(&ranking);
}

void chart_add_fits(const struct plot_job *plot_job, const struct view *view)
{
    struct chart chart = {CHART_CURVES,  TIER_DERIVED,      "fitted",
                          FACET_THREADS, metric_throughput, .fitted = true};
    struct sheet fitted = {0};
    for (size_t i = 0; i < view->count; i++)
        if (!view->items[i].curve->fit.declined)
            *APPEND(fitted.items, fitted.count) = view->items[i];
    if (fitted.count == 0)
        return;
    struct ranking ranking = ranking_within(fitted.items, fitted.count);
    struct sheet ranked = in_order_of(&ranking, fitted.items, fitted.count);
    struct view spread = view_spread(ranked.items, ranked.count);
    size_t first = plot_job->gallery->count;
    add_sheet(plot_job, &chart, &(struct sheet){spread.items, spread.count, NULL, true});
    while (first < plot_job->gallery->count)
        plot_job->gallery->pictures[first++].supplement = true;
    view_free(&spread);
    free(ranked.items);
    free(fitted.items);
    ranking_free(&ranking);
}

/* Returns the curves that have points, and the unmeasured ones that a note must name. */
static struct sheet concerned_of(const struct chart *chart, const struct view *view)
{
    struct sheet sheet = {0};
    for (size_t first = 0, count; first < view->count; first += count) {
        const struct placed *items = &view->items[first];
        count = placed_in_panel(items, view->count - first);
        bool names_absent = chart->tier == TIER_MAIN || count_drawn(chart, items, count) > 0;
        for (size_t i = 0; i < count; i++)
            if (trace_has_points(chart, items[i].curve) ||
                (names_absent && !curve_is_measured(items[i].curve)))
                *APPEND(sheet.items, sheet.count) = items[i];
    }
    return sheet;
}

/* A sweep at many thread counts would get a picture of small multiples for each count. Only the one
 * at `busiest` is wanted, provided that the cases of the others are drawn against threads anyway.
 */
static bool repeats_a_sweep(const struct chart *chart, const struct placed *items, size_t count,
                            unsigned busiest)
{
    bool repeats = chart->kind == CHART_CURVES && !along_threads(chart) &&
                   curve_case(items->curve)->threads != busiest;
    for (size_t i = 0; i < count; i++)
        for (size_t s = 0; s < items[i].curve->stop_count; s++)
            repeats &= items[i].curve->stops[s].entry->on_threads;
    return repeats;
}

static unsigned busiest_of(const struct sheet *sheet)
{
    unsigned most = 0;
    for (size_t i = 0; i < sheet->count; i++) {
        const struct result_case *result = curve_case(sheet->items[i].curve);
        if (!result->oversubscribed && result->threads > most)
            most = result->threads;
    }
    return most;
}

/* Puts the panels in the order of rank, if each is for one lock and there are more locks than
 * colours. */
static void rank_panels(struct sheet *sheet)
{
    for (size_t i = 0; i < sheet->count; i++)
        if (!values_find(&sheet->items[i].panel, FACET_LOCK))
            return;
    struct ranking ranking = ranking_within(sheet->items, sheet->count);
    if (ranking.total > STYLE_COLOURS) {
        struct sheet ranked = in_order_of(&ranking, sheet->items, sheet->count);
        free(sheet->items);
        *sheet = ranked;
    }
    ranking_free(&ranking);
}

void chart_add(const struct plot_job *plot_job, const struct chart *chart, const struct view *view)
{
    struct sheet all = concerned_of(chart, view), roomy = {0};
    struct values common = common_facets(all.items, all.count);
    unsigned busiest = busiest_of(&all);
    size_t room = chart->kind == CHART_FAIRNESS ? MOST_MARKS : STYLE_COLOURS;
    for (size_t first = 0, count; first < all.count; first += count) {
        const struct placed *items = &all.items[first];
        count = placed_in_panel(items, all.count - first);
        if (count_drawn(chart, items, count) > room) {
            struct chart own = *chart;
            own.tier = repeats_a_sweep(chart, items, count, busiest) ? TIER_DETAIL : chart->tier;
            add_crowd(plot_job, &own, items, count, &common);
        } else {
            for (size_t i = 0; i < count; i++)
                *APPEND(roomy.items, roomy.count) = items[i];
        }
    }
    rank_panels(&roomy);
    add_sheet(plot_job, chart, &roomy);
    free(roomy.items);
    free(all.items);
    values_free(&common);
}
