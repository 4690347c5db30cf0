/* The scaling law fitted to each series of a run. */
#ifndef BENCH_ANALYSIS_STATS_FIT_H
#define BENCH_ANALYSIS_STATS_FIT_H

#include "bench/analysis/groups.h"
#include "bench/analysis/stats/usl.h"

struct fit {
    const struct result_case *series;     /* its first case */
    size_t points;                        /* thread counts used: measured, and not oversubscribed */
    size_t oversubscribed;                /* cases left out for that */
    size_t unsettled;                     /* points that are */
    unsigned least_threads, most_threads; /* of the points; outside them all is projection */
    /* NULL, or why there is no fit and `usl` is empty. A static string. */
    const char *declined;
    struct usl usl; /* see usl_throughput for the curve */
    /* A measurement that the fit rules out, or NULL. If there is one, the fit does not describe the
     * data. Where the fit puts the peak elsewhere, this is the highest measurement. */
    const struct result_case *contradiction;
    bool misplaces_peak;
};

/* `series` is sorted BY_THREADS. */
struct fit fit_series(struct cases series);

/* The caller frees `items`. */
struct fits {
    struct fit *items;
    size_t count;
};

/* One for each series, in the order of the file. */
struct fits fits_of(const struct results *results);

/* Whether the law says something here that no measurement backs. */
bool fit_is_projection(const struct fit *fit, double threads);

#endif
