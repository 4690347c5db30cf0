#include "bench/render/plot/view.h"

#include <stdlib.h>
#include <string.h>

/* Among locks, the designs that take none share a panel. */
#define LOCK_FREE_PANEL "without a lock"

static int design_precedence(const struct values *facets)
{
    const struct value *design = values_find(facets, FACET_DESIGN);
    if (design && strcmp(design->text, PLAIN_DESIGN) == 0)
        return -1;
    return design && strcmp(design->text, LOCK_FREE_PANEL) == 0;
}

/* The single lock is what other designs are read against, so it comes first. */
static int compare_facets(const struct values *a, const struct values *b)
{
    int order = design_precedence(a) - design_precedence(b);
    return order ? order : values_compare(a, b);
}

static int compare_but_for(const char *name, const struct values *a, const struct values *b)
{
    struct values left = values_copy(a), right = values_copy(b);
    facets_remove(&left, name);
    facets_remove(&right, name);
    int order = compare_facets(&left, &right);
    values_free(&left);
    values_free(&right);
    return order;
}

/* Origins keep the order of their files. */
static int by_series(const void *left, const void *right)
{
    const struct placed *a = left, *b = right;
    unsigned first = curve_case(a->curve)->origin, second = curve_case(b->curve)->origin;
    if (first == second)
        return compare_facets(&a->series, &b->series);
    int order = compare_but_for(FACET_ORIGIN, &a->series, &b->series);
    return order ? order : (first > second) - (first < second);
}

static int by_panel(const void *left, const void *right)
{
    const struct placed *a = left, *b = right;
    int order = compare_facets(&a->panel, &b->panel);
    return order ? order : by_series(a, b);
}

static void sort(struct view *view, int (*order)(const void *, const void *))
{
    if (view->count)
        qsort(view->items, view->count, sizeof *view->items, order);
}

static bool same_series(const struct placed *a, const struct placed *b)
{
    return compare_but_for(FACET_ORIGIN, &a->series, &b->series) == 0;
}

size_t placed_in_panel(const struct placed *items, size_t count)
{
    size_t end = 1;
    while (end < count && values_compare(&items->panel, &items[end].panel) == 0)
        end++;
    return end;
}

static bool series_differ(const struct placed *items, size_t count)
{
    return !same_series(items, &items[count - 1]);
}

/* The panel of designs without a lock compares no locks. */
static bool compares_within(const struct placed *items, size_t count)
{
    return design_precedence(&items->panel) <= 0 && series_differ(items, count);
}

static bool view_compares(const struct view *view)
{
    for (size_t first = 0, count; first < view->count; first += count) {
        count = placed_in_panel(&view->items[first], view->count - first);
        if (compares_within(&view->items[first], count))
            return true;
    }
    return false;
}

static struct placed *place(struct view *view, const struct curve *curve)
{
    struct placed *placed = APPEND(view->items, view->count);
    placed->curve = curve;
    placed->panel = values_copy(&curve->facets);
    facets_move(&placed->panel, &placed->series, FACET_ORIGIN);
    facets_move(&placed->panel, &placed->series, FACET_UNSAFE);
    return placed;
}

static void placed_free(struct placed *placed)
{
    values_free(&placed->panel);
    values_free(&placed->series);
}

/* Styles the series and leaves the view sorted. */
static void finish(const struct plot_job *plot_job, struct view *view)
{
    sort(view, by_series);
    bool by_lock =
        view->of == OF_LOCKS || (view->count && !series_differ(view->items, view->count));
    for (size_t i = 0, number = 0, lock_free = 0; i < view->count; i++) {
        struct placed *placed = &view->items[i];
        const struct result_case *result = curve_case(placed->curve);
        bool is_new = i == 0 || !same_series(placed - 1, placed);
        number += is_new;
        if (!by_lock)
            placed->style = style_numbered(number - 1);
        else if (values_find(&placed->curve->facets, FACET_LOCK))
            placed->style = lock_style(plot_job->styles, result->lock);
        else
            placed->style = style_lock_free((lock_free += is_new) - 1);
        placed->style.dash = result->origin;
    }
    sort(view, by_panel);
}

/* Whether there are few locks, each under one design only, as reader-writer locks beside a mutex.
 */
static bool locks_imply_designs(const struct curves *curves)
{
    struct values design_of = {0};
    bool implied = true;
    for (size_t i = 0; implied && i < curves->count; i++) {
        const struct result_case *result = curve_case(&curves->items[i]);
        const struct value *known = values_find(&design_of, result->lock);
        implied =
            known ? strcmp(known->text, result->design) == 0 : design_of.count < STYLE_COLOURS;
        implied &= values_find(&curves->items[i].facets, FACET_LOCK) != NULL;
        values_set_text(&design_of, result->lock, result->design);
    }
    values_free(&design_of);
    return implied;
}

static struct view view_of_locks(const struct plot_job *plot_job, const struct curves *curves)
{
    struct view view = {.of = OF_LOCKS};
    bool one_panel = locks_imply_designs(curves);
    for (size_t i = 0; i < curves->count; i++) {
        struct placed *placed = place(&view, &curves->items[i]);
        if (one_panel)
            facets_move(&placed->panel, &placed->series, FACET_DESIGN);
        if (values_find(&placed->panel, FACET_LOCK)) {
            facets_move(&placed->panel, &placed->series, FACET_LOCK);
            continue;
        }
        char *name = text_format("%s design", curve_case(placed->curve)->design);
        values_set_text(&placed->series, FACET_LOCK, name);
        values_set_text(&placed->panel, FACET_DESIGN, LOCK_FREE_PANEL);
        free(name);
    }
    finish(plot_job, &view);
    return view;
}

/* A design's settings are part of its name. */
static void place_by_design(struct view *view, const struct curves *curves)
{
    for (size_t i = 0; i < curves->count; i++) {
        const struct values *settings = &curves->items[i].stops->entry->member->settings;
        struct placed *placed = place(view, &curves->items[i]);
        facets_move(&placed->panel, &placed->series, FACET_DESIGN);
        for (size_t s = 0; s < settings->count; s++)
            facets_move(&placed->panel, &placed->series, settings->items[s].name);
    }
}

static int by_all_but_lock(const void *left, const void *right)
{
    const struct placed *a = left, *b = right;
    return compare_but_for(FACET_LOCK, &a->panel, &b->panel);
}

static void add_copy(struct view *view, const struct placed *placed, const struct values *panel)
{
    *APPEND(view->items, view->count) = (struct placed){
        placed->curve, values_copy(panel), values_copy(&placed->series), placed->style};
}

/* NULL stands for no lock. */
static bool has_lock(const struct placed *placed, const char *lock)
{
    const struct value *own = values_find(&placed->panel, FACET_LOCK);
    return text_equal(own ? own->text : NULL, lock);
}

/* Adds a panel with the curves under `lock`, and those without a lock. */
static void add_meeting(struct view *view, const struct view *alike, const char *lock, bool *met)
{
    const struct placed *host = alike->items;
    while (!has_lock(host, lock))
        host++;
    for (size_t i = 0; i < alike->count; i++) {
        if (has_lock(&alike->items[i], lock) || has_lock(&alike->items[i], NULL)) {
            add_copy(view, &alike->items[i], &host->panel);
            met[i] = true;
        }
    }
}

/* The panels of `alike` differ only in their lock. With `all`, a curve that meets no other design
 * keeps a panel of its own. */
static void add_meetings(struct view *view, const struct view *alike, bool all)
{
    struct cases measured = {NEW(struct grouped_case, alike->count), 0};
    for (size_t i = 0; i < alike->count; i++)
        if (curve_is_measured(alike->items[i].curve))
            measured.items[measured.count++] = *alike->items[i].curve->stops->entry->member;
    struct meetings meetings = meetings_of_designs(measured);
    bool *met = NEW(bool, alike->count);
    for (size_t i = 0; i < meetings.count; i++)
        if (meetings.under[i].count)
            add_meeting(view, alike, meetings.under[i].items->result->lock, met);
    for (size_t i = 0; all && i < alike->count; i++)
        if (!met[i])
            add_copy(view, &alike->items[i], &alike->items[i].panel);
    free(met);
    free(meetings.under);
    free(measured.items);
}

static struct view view_by_design(const struct plot_job *plot_job, const struct curves *curves,
                                  bool all)
{
    struct view apart = {0}, view = {.of = OF_DESIGNS};
    place_by_design(&apart, curves);
    sort(&apart, by_all_but_lock);
    for (size_t first = 0, end = 0; first < apart.count; first = end) {
        while (end < apart.count && by_all_but_lock(&apart.items[first], &apart.items[end]) == 0)
            end++;
        add_meetings(&view, &(struct view){.items = &apart.items[first], .count = end - first},
                     all);
    }
    view_free(&apart);
    finish(plot_job, &view);
    return view;
}

struct view view_of_designs(const struct plot_job *plot_job, const struct curves *curves)
{
    return view_by_design(plot_job, curves, false);
}

struct view view_of_all(const struct plot_job *plot_job, const struct curves *curves)
{
    struct view view = view_of_locks(plot_job, curves);
    if (view_compares(&view))
        return view;
    view_free(&view);
    view = view_by_design(plot_job, curves, true);
    if (view_compares(&view))
        return view;
    view_free(&view);
    view.of = OF_ANYTHING;
    for (size_t i = 0; i < curves->count; i++)
        *APPEND(view.items, view.count) = (struct placed){
            .curve = &curves->items[i], .series = values_copy(&curves->items[i].facets)};
    finish(plot_job, &view);
    return view;
}

struct view view_beside(const struct view *all, const struct view *designs,
                        const struct curves *curves)
{
    bool *shown = NEW(bool, curves->count);
    for (size_t i = 0; i < designs->count; i++)
        shown[designs->items[i].curve - curves->items] = true;
    struct view view = {.of = all->of};
    for (size_t first = 0, count; first < all->count; first += count) {
        const struct placed *items = &all->items[first];
        count = placed_in_panel(items, all->count - first);
        bool needed = compares_within(items, count);
        for (size_t i = 0; i < count; i++)
            needed |= !shown[items[i].curve - curves->items];
        for (size_t i = 0; needed && i < count; i++)
            add_copy(&view, &items[i], &items[i].panel);
    }
    free(shown);
    return view;
}

struct view view_spread(const struct placed *items, size_t count)
{
    struct view view = {.of = OF_ANYTHING};
    bool only_origins_differ = !series_differ(items, count);
    for (size_t i = 0; i < count; i++) {
        struct placed *placed = APPEND(view.items, view.count);
        *placed = (struct placed){items[i].curve, values_copy(&items[i].curve->facets),
                                  .style = items[i].style};
        if (only_origins_differ)
            placed->style.dash = 0;
        else
            facets_move(&placed->panel, &placed->series, FACET_ORIGIN);
    }
    return view;
}

void view_free(struct view *view)
{
    for (size_t i = 0; i < view->count; i++)
        placed_free(&view->items[i]);
    free(view->items);
    *view = (struct view){0};
}
