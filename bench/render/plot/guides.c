#include "bench/render/plot/guides.h"

#include "bench/base/json.h"
#include "bench/render/labels.h"
#include "bench/render/plot/caption.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A straight line bends where just one axis is logarithmic. */
#define IDEAL_STEPS 24
/* More boundaries of one kind than this would be a fence, not a guide. */
#define MOST_RULES_OF_A_KIND 8
/* An oversubscribed point is sunk if it lies by this factor below every point that had a CPU for
 * each thread. */
#define SUNK 20

static const struct {
    const char *kind, *name;
} boundary_names[] = {
    {"package", "socket"}, {"node", "NUMA node"}, {"cache", "cache"},
    {"kind", "core kind"}, {"smt", "SMT"},
};

static const json_t *boundaries_of(const struct results *results, const struct curve *curve)
{
    const struct result_case *result = curve_case(curve);
    return json_object_get(json_object_get(results->runs[result->run].run, "boundaries"),
                           result->placement);
}

/* The thread count of a boundary of the given kind, or NAN. */
static double boundary_at(const json_t *boundaries, size_t index, const char *kind)
{
    const json_t *boundary = json_array_get(boundaries, index);
    const char *own = json_string_value(json_object_get(boundary, "kind"));
    return own && strcmp(own, kind) == 0 ? json_to_number(json_object_get(boundary, "threads"))
                                         : NAN;
}

/* A boundary lies between its thread count and the next. */
static void add_rules(struct panel *panel, const json_t *boundaries, double most_threads)
{
    for (size_t k = 0; k < COUNT_OF(boundary_names); k++) {
        size_t first = panel->divider_count;
        for (size_t i = 0; i < json_array_size(boundaries); i++) {
            double threads = boundary_at(boundaries, i, boundary_names[k].kind);

            if (threads > 0 && threads < most_threads)
                *APPEND(panel->dividers, panel->divider_count) =
                    (struct divider){threads + 0.5, boundary_names[k].name};
        }
        if (panel->divider_count - first > MOST_RULES_OF_A_KIND)
            panel->divider_count = first + 1;
    }
}

/* The CPUs that a curve had, or infinity if it never ran out. Without a record of them, it is the
 * last thread count that fitted. */
static double cpus_of(const struct results *results, const struct curve *curve)
{
    size_t fitting = 0;
    for (size_t i = 0; i < curve->stop_count; i++)
        if (!curve->stops[i].entry->result->oversubscribed)
            fitting = i + 1;
    if (fitting == curve->stop_count)
        return INFINITY;
    const json_t *boundaries = boundaries_of(results, curve);
    for (size_t i = 0; i < json_array_size(boundaries); i++)
        if (boundary_at(boundaries, i, "cpus") < curve->stops[fitting].x)
            return boundary_at(boundaries, i, "cpus");
    return fitting ? curve->stops[fitting - 1].x : 0;
}

static double most_threads_that_fit(const struct placed *items, size_t count)
{
    double most = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t s = 0; s < items[i].curve->stop_count; s++) {
            const struct stop *stop = &items[i].curve->stops[s];
            if (entry_is_measured(stop->entry) && !stop->entry->result->oversubscribed)
                most = fmax(most, stop->x);
        }
    return most;
}

bool guides_add_topology(struct panel *panel, const struct results *results,
                         const struct placed *items, size_t count)
{
    const json_t *boundaries = boundaries_of(results, items->curve);
    double cpus = INFINITY, most_threads = 0;
    for (size_t i = 0; i < count; i++) {
        const json_t *own = boundaries_of(results, items[i].curve);
        if (own != boundaries && !json_equal(own, boundaries))
            boundaries = NULL;
        cpus = fmin(cpus, cpus_of(results, items[i].curve));
        most_threads = fmax(most_threads, items[i].curve->stops[items[i].curve->stop_count - 1].x);
    }
    add_rules(panel, boundaries, most_threads);
    if (isfinite(cpus) && most_threads_that_fit(items, count) > cpus)
        return false;
    if (isfinite(cpus))
        panel->oversubscribed_from = cpus + 0.5;
    return true;
}

static double lowest_with_cpus_enough(const struct panel *panels, size_t count)
{
    double lowest = NAN;
    for (const struct panel *panel = panels; panel < END_OF(panels, count); panel++)
        for (size_t s = 0; s < panel->series_count; s++)
            for (size_t i = 0; i < panel->series[s].point_count; i++)
                if (!(panel->series[s].points[i].x.median > panel->oversubscribed_from))
                    lowest = fmin(lowest, panel->series[s].points[i].y.median);
    return lowest;
}

/* Returns the first point that it marks, or NULL. */
static const struct point *mark_below(struct series *series, double from, double limit)
{
    const struct point *first = NULL;
    for (size_t i = series->point_count; series->role == ROLE_CURVE && i-- > 0;) {
        struct point *point = &series->points[i];
        point->sunk = point->x.median > from && point->y.median < limit;
        first = point->sunk ? point : first;
    }
    return first;
}

void guides_mark_sunk(struct picture *picture)
{
    double lowest = lowest_with_cpus_enough(picture->panels, picture->panel_count);
    struct strings names = {0};
    for (size_t p = 0; p < picture->panel_count; p++) {
        struct panel *panel = &picture->panels[p];
        double limit = (picture->one_scale ? lowest : lowest_with_cpus_enough(panel, 1)) / SUNK;
        for (size_t s = 0; s < panel->series_count; s++) {
            const char *name = panel->series[s].name;
            const struct point *point =
                mark_below(&panel->series[s], panel->oversubscribed_from, limit);
            if (point)
                strings_printf(&names, "%s%s%s%s%s at %.0f threads", panel->title,
                               *panel->title && *name ? ", " : "", name,
                               *panel->title || *name ? " falls to " : "",
                               label_si(point->y.median).text, point->x.median);
        }
    }
    caption_list(picture, "Too low to read", &names);
}

void guides_explain(struct picture *picture)
{
    const struct panel *ruled = NULL;
    for (size_t p = 0; p < picture->panel_count; p++) {
        const struct panel *panel = &picture->panels[p];
        for (size_t s = 0; s < panel->series_count; s++)
            if (panel->series[s].role == ROLE_IDEAL || panel->series[s].role == ROLE_RANGE)
                picture_add_key(picture, panel->series[s].name, panel->series[s].role,
                                panel->series[s].style);
        if (!isnan(panel->oversubscribed_from))
            picture_add_key(picture, "oversubscribed", ROLE_SHADE, STYLE_GUIDE);
        if (!ruled && panel->divider_count)
            ruled = panel;
    }
    if (!ruled)
        return;
    struct text list = {0};
    bool alike = true;
    for (size_t i = 0; i < ruled->divider_count; i++) {
        const struct divider *divider = &ruled->dividers[i];
        if (i == 0 || divider[-1].name != divider->name)
            text_printf(&list, "%s%s after", i ? "; " : "", divider->name);
        else
            text_append(&list, ",");
        text_printf(&list, " %.0f", floor(divider->at));
    }
    for (size_t p = 0; p < picture->panel_count; p++)
        alike &= picture->panels[p].divider_count == ruled->divider_count &&
                 picture->panels[p].dividers->at == ruled->dividers->at;
    strings_printf(&picture->notes, "Boundaries%s%s: %s threads.", alike ? "" : " of ",
                   alike ? "" : ruled->title, text_string(&list));
    text_free(&list);
}

/* `start` is the value at `from` threads, and `cpus` is not below `from`. */
static double ideal_at(enum ideal ideal, double start, double from, double threads, double cpus)
{
    double busy = fmin(threads, cpus);
    double gain = ideal == IDEAL_RISES || ideal == IDEAL_FALLS ? busy / from : busy / threads;
    return ideal == IDEAL_RISES || ideal == IDEAL_LEVEL ? start * gain : start / gain;
}

void guides_add_ideal(struct panel *panel, const struct metric *metric, const struct placed *items,
                      size_t count)
{
    double from = INFINITY, to = 0, start = NAN;
    enum ideal ideal = IDEAL_NONE;
    for (size_t i = 0; i < count; i++) {
        const struct curve *curve = items[i].curve;
        double value = measure_read(metric, curve, 0).median;
        to = fmax(to, curve->stops[curve->stop_count - 1].x);
        if (!(value > 0) || curve_case(curve)->unsafe || curve->stops->x > from)
            continue;
        if (curve->stops->x < from)
            start = value;
        ideal = measure_ideal(metric, curve_case(curve));
        start = metric->better == LOWER_IS_BETTER ? fmin(start, value) : fmax(start, value);
        from = curve->stops->x;
    }
    if (ideal == IDEAL_NONE)
        return;
    double cpus = fmax(from, fmin(to, floor(panel->oversubscribed_from)));
    struct series *series = panel_add_series(panel, "perfect scaling", ROLE_IDEAL, STYLE_GUIDE);
    double stretches[] = {from, cpus, to};
    series_add_point(series, exactly(from), exactly(start));
    for (size_t s = 0; s < 2; s++) {
        for (int step = 1; step <= IDEAL_STEPS && stretches[s] < stretches[s + 1]; step++) {
            double x =
                stretches[s] * pow(stretches[s + 1] / stretches[s], 1.0 * step / IDEAL_STEPS);
            series_add_point(series, exactly(x), exactly(ideal_at(ideal, start, from, x, cpus)));
        }
    }
}

void guides_add_fit(struct panel *panel, const struct fit *fit)
{
    struct series *series = panel_add_series(panel, "fitted scaling law", ROLE_IDEAL, STYLE_FIT);
    double from = fit->least_threads, span = fit->most_threads / from;
    for (int step = 0; step <= 2 * IDEAL_STEPS; step++) {
        double x = from * pow(span, 0.5 * step / IDEAL_STEPS);
        series_add_point(series, exactly(x), exactly(usl_throughput(&fit->usl, x).value));
    }
}

void guides_explain_unsettled(struct picture *picture)
{
    bool rings = false;
    for (size_t p = 0; p < picture->panel_count; p++)
        for (size_t s = 0; s < picture->panels[p].series_count; s++)
            rings |= series_has_unsettled(&picture->panels[p].series[s]);
    if (rings)
        picture_add_key(picture, "unsettled", ROLE_RING, STYLE_GUIDE);
    if (rings || picture->unsettled)
        strings_printf(&picture->notes, "%s " UNSETTLED_MEANS ".",
                       rings                           ? "A ring marks a figure that is"
                       : picture->kind == PICTURE_HEAT ? "Some figures are"
                                                       : MARK_UNSETTLED " marks a figure that is");
}

static int by_x(const void *left, const void *right)
{
    const struct point *a = left, *b = right;
    return (a->x.median > b->x.median) - (a->x.median < b->x.median);
}

static struct series all_points(const struct picture *picture)
{
    struct series all = {0};
    for (size_t p = 0; p < picture->panel_count; p++)
        for (size_t s = 0; s < picture->panels[p].series_count; s++) {
            const struct series *series = &picture->panels[p].series[s];
            for (size_t i = 0; series->role == ROLE_CURVE && i < series->point_count; i++)
                if (point_is_drawn(&series->points[i]))
                    series_add_point(&all, series->points[i].x, series->points[i].y);
        }
    if (all.point_count)
        qsort(all.points, all.point_count, sizeof *all.points, by_x);
    return all;
}

void guides_add_range(struct picture *picture)
{
    struct series all = all_points(picture), range = {0};
    for (size_t first = 0, end = 0; first < all.point_count; first = end) {
        struct estimate y = exactly(NAN);
        for (; end < all.point_count && by_x(&all.points[first], &all.points[end]) == 0; end++) {
            y.low = fmin(y.low, all.points[end].y.median);
            y.high = fmax(y.high, all.points[end].y.median);
        }
        if (end - first > 1)
            series_add_point(&range, all.points[first].x, y);
    }
    for (size_t p = 0; p < picture->panel_count && range.point_count > 1; p++) {
        const char *name = "range of all panels";
        struct series *series =
            panel_add_series(&picture->panels[p], name, ROLE_RANGE, STYLE_GUIDE);
        for (size_t i = 0; i < range.point_count; i++)
            series_add_point(series, range.points[i].x, range.points[i].y);
    }
    free(range.points);
    free(all.points);
}
