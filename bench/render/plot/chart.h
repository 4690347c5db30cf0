/* Turns a view of curves into pictures. */
#ifndef BENCH_RENDER_PLOT_CHART_H
#define BENCH_RENDER_PLOT_CHART_H

#include "bench/render/plot/measure.h"
#include "bench/render/plot/view.h"

enum chart_kind {
    CHART_CURVES,  /* a measure against a facet */
    CHART_TAIL,    /* each single case's waits, by percentile */
    CHART_FAIRNESS /* each single case's fairness against its throughput */
};

struct chart {
    enum chart_kind kind;
    enum tier tier;
    const char *qualifier; /* for the title and the file name; may be NULL */
    /* Of CHART_CURVES only. The second measure, for the right-hand axis, may be NULL. */
    const char *along;
    const struct metric *metric, *second;
    bool fitted; /* with the scaling law in the place of perfect scaling */
};

/* Adds no picture if nothing in the view has such a value. A panel with more curves than there are
 * colours becomes a picture of its own, of small multiples in the order of their ranking; the best
 * few of them also get one together. */
void chart_add(const struct plot_job *plot_job, const struct chart *chart, const struct view *view);

/* Adds small multiples of the curves against threads that the scaling law could be fitted to. */
void chart_add_fits(const struct plot_job *plot_job, const struct view *view);

#endif
