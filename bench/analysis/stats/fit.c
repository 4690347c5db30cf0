#include "bench/analysis/stats/fit.h"

#include <math.h>
#include <stdlib.h>

/* Whether the fit's interval misses the measurement's by more than a tie. A point without an
 * interval may be noise, so it counts only at one thread, where the fit is quoted as the one-thread
 * rate. */
static bool rules_out(const struct usl *usl, const struct grouped_case *point)
{
    struct estimate own = point->throughput;
    struct fitted fitted = usl_throughput(usl, point->result->threads);
    if (isnan(own.low) && point->result->threads > 1)
        return false;
    return (fitted.low > fmax(own.high, own.median) && own.median <= TIE * fitted.value) ||
           (fitted.high < fmin(own.low, own.median) && fitted.value <= TIE * own.median);
}

static bool may_be_peak(const struct grouped_case *point, const struct grouped_case *highest)
{
    struct estimate own = point->throughput, top = highest->throughput;
    return isnan(own.low) || isnan(top.low) ? own.median > TIE * top.median : own.high >= top.low;
}

/* The true peak lies between the neighbours of the points that may be the highest. */
static bool misplaces_peak(const struct usl *usl, struct cases points,
                           const struct grouped_case *highest)
{
    size_t first = 0, last = points.count - 1;
    while (!may_be_peak(&points.items[first], highest))
        first++;
    while (!may_be_peak(&points.items[last], highest))
        last--;
    return (first > 0 && usl->peak_threads.high < points.items[first - 1].result->threads) ||
           (last + 1 < points.count &&
            usl->peak_threads.low > points.items[last + 1].result->threads);
}

static void confront(struct fit *fit, struct cases points)
{
    const struct grouped_case *highest = points.items;
    for (size_t i = 0; i < points.count; i++) {
        if (points.items[i].throughput.median > highest->throughput.median)
            highest = &points.items[i];
        if (!fit->contradiction && rules_out(&fit->usl, &points.items[i]))
            fit->contradiction = points.items[i].result;
    }
    fit->misplaces_peak = misplaces_peak(&fit->usl, points, highest);
    if (fit->misplaces_peak)
        fit->contradiction = highest->result;
    fit->usl.describes_data &= !fit->contradiction;
}

struct fit fit_series(struct cases series)
{
    struct fit fit = {.series = series.items->result};
    struct usl_point *points = NEW(struct usl_point, series.count);
    struct cases used = {NEW(struct grouped_case, series.count), 0};
    for (size_t i = 0; i < series.count; i++) {
        const struct result_case *result = series.items[i].result;
        double throughput = series.items[i].throughput.median;
        if (result->status == STATUS_VIOLATION)
            fit.declined = "a case failed verification";
        else if (case_is_open(result))
            fit.declined = "under --rate the throughput is the rate";
        else if (case_is_timed(result) && !case_has_fixed_work(result) &&
                 case_work(result) != WORK_TOTAL)
            fit.declined = "a program's time gives a throughput only under --work-is total";
        fit.oversubscribed += result->oversubscribed;
        if (result->oversubscribed || !(throughput > 0))
            continue;
        if (used.count == 0)
            fit.least_threads = result->threads;
        fit.points += result->threads != fit.most_threads;
        fit.most_threads = result->threads;
        fit.unsettled += case_is_unsettled(result);
        points[used.count] = (struct usl_point){result->threads, throughput};
        used.items[used.count++] = series.items[i];
    }
    if (!fit.declined && fit.points < USL_LEAST_POINTS)
        fit.declined = "fewer than five thread counts were measured without oversubscription";
    if (!fit.declined) {
        fit.usl = usl_fit(points, used.count);
        confront(&fit, used);
    }
    free(used.items);
    free(points);
    return fit;
}

static int by_place_in_file(const void *left, const void *right)
{
    const struct fit *a = left, *b = right;
    return (a->series > b->series) - (a->series < b->series);
}

struct fits fits_of(const struct results *results)
{
    struct fits fits = {NEW(struct fit, results->case_count), 0};
    struct cases cases = cases_of(results);
    cases_sort(cases, BY_SERIES | BY_THREADS);
    for (struct cases series = {0}; cases_next_group(cases, BY_SERIES, &series);)
        fits.items[fits.count++] = fit_series(series);
    cases_free(&cases);
    qsort(fits.items, fits.count, sizeof *fits.items, by_place_in_file);
    return fits;
}

bool fit_is_projection(const struct fit *fit, double threads)
{
    return threads < fit->least_threads || threads > fit->most_threads;
}
