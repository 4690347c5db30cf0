/* The cases of one job, and the curves that they form. */
#ifndef BENCH_RENDER_PLOT_CURVE_H
#define BENCH_RENDER_PLOT_CURVE_H

#include "bench/analysis/stats/fit.h"
#include "bench/render/legend.h"
#include "bench/render/plot/picture.h"

struct entry {
    const struct result_case *result;
    const struct grouped_case *member;
    struct values facets;
    bool on_threads, on_sweep; /* which curves it lies on */
};

/* What the pictures of one job (see groups.h) are made from, and where they go. */
struct plot_job {
    const struct results *results;
    const struct lock_styles *styles;
    const char *workload;
    struct cases job;      /* in the order of the file */
    struct entry *entries; /* likewise */
    size_t entry_count;
    struct gallery *gallery;
    const char *only_along; /* a parameter, if no other pictures are wanted */
};

struct stop {
    double x;
    struct entry *entry;
};

/* Cases that differ in one facet only, by ascending value of it. */
struct curve {
    struct values facets; /* the others */
    struct stop *stops;
    size_t stop_count;
    struct fit fit; /* against threads only */
};

/* Starts as {0}. */
struct curves {
    struct curve *items;
    size_t count;
};

/* Returns the curves along FACET_THREADS or a numeric parameter. A curve needs two stops. Along a
 * parameter it needs three, if all its cases are drawn against threads already. */
struct curves curves_along(const struct plot_job *plot_job, const char *facet);
/* Adds a curve of one stop. */
void curves_add_single(struct curves *curves, struct entry *entry);
void curves_free(struct curves *curves);

/* The first case of a curve, for what all of them share. */
const struct result_case *curve_case(const struct curve *curve);
bool entry_is_measured(const struct entry *entry);
/* Whether any of its cases is. */
bool curve_is_measured(const struct curve *curve);

#endif
