/* The kinds of chart: the points that each makes of a curve, and what it calls its axes. */
#ifndef BENCH_RENDER_PLOT_TRACE_H
#define BENCH_RENDER_PLOT_TRACE_H

#include "bench/render/plot/chart.h"

void trace_measure(const struct metric *metric, const struct curve *curve, struct series *series);
void trace_curve(const struct chart *chart, const struct curve *curve, struct series *series);
bool trace_has_points(const struct chart *chart, const struct curve *curve);

/* Adds a picture with its name, axes and titles, for cases that share the facets in `common`. */
struct picture *trace_start_picture(const struct plot_job *plot_job, const struct chart *chart,
                                    const struct values *common);

#endif
