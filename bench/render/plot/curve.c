#include "bench/render/plot/curve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int by_result(const void *result, const void *entry)
{
    const struct result_case *a = result, *b = ((const struct entry *)entry)->result;
    return (a > b) - (a < b);
}

static bool makes_a_curve(const struct curve *curve, bool along_threads)
{
    bool drawn_already = true;
    for (size_t i = 0; i < curve->stop_count; i++) {
        /* Different lists of CPUs may have one length. */
        if (isnan(curve->stops[i].x) || (i > 0 && curve->stops[i].x == curve->stops[i - 1].x))
            return false;
        drawn_already &= curve->stops[i].entry->on_threads;
    }
    return curve->stop_count >= (along_threads || !drawn_already ? 2 : 3);
}

static void add_curve(struct curves *curves, const struct plot_job *plot_job, struct cases group,
                      const char *facet)
{
    bool along_threads = strcmp(facet, FACET_THREADS) == 0;
    struct curve curve = {.stops = NEW(struct stop, group.count), .stop_count = group.count};
    for (size_t i = 0; i < group.count; i++) {
        struct entry *entry = bsearch(group.items[i].result, plot_job->entries,
                                      plot_job->entry_count, sizeof *entry, by_result);
        curve.stops[i] = (struct stop){values_number(&entry->facets, facet), entry};
    }
    if (!makes_a_curve(&curve, along_threads)) {
        free(curve.stops);
        return;
    }
    curve.facets = values_copy(&curve.stops->entry->facets);
    facets_remove(&curve.facets, facet);
    if (along_threads) {
        facets_remove_threads(&curve.facets);
        curve.fit = fit_series(group);
    }
    *APPEND(curves->items, curves->count) = curve;
}

struct curves curves_along(const struct plot_job *plot_job, const char *facet)
{
    struct curves curves = {0};
    struct cases sorted = cases_copy(plot_job->job), group = {0};
    bool along_threads = strcmp(facet, FACET_THREADS) == 0;
    if (along_threads)
        cases_sort(sorted, BY_SERIES | BY_THREADS);
    else
        cases_sort_sweeps(sorted, facet);
    while (along_threads ? cases_next_group(sorted, BY_SERIES, &group)
                         : cases_next_sweep(sorted, facet, &group))
        add_curve(&curves, plot_job, group, facet);
    free(sorted.items);
    return curves;
}

void curves_add_single(struct curves *curves, struct entry *entry)
{
    struct curve *curve = APPEND(curves->items, curves->count);
    *curve = (struct curve){values_copy(&entry->facets), NEW(struct stop, 1), .stop_count = 1};
    *curve->stops = (struct stop){entry->result->threads, entry};
}

void curves_free(struct curves *curves)
{
    for (size_t i = 0; i < curves->count; i++) {
        values_free(&curves->items[i].facets);
        free(curves->items[i].stops);
    }
    free(curves->items);
    *curves = (struct curves){0};
}

const struct result_case *curve_case(const struct curve *curve)
{
    return curve->stops[0].entry->result;
}

bool entry_is_measured(const struct entry *entry)
{
    return isfinite(entry->member->throughput.median);
}

bool curve_is_measured(const struct curve *curve)
{
    for (size_t i = 0; i < curve->stop_count; i++)
        if (entry_is_measured(curve->stops[i].entry))
            return true;
    return false;
}
