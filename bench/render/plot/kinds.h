/* The kinds of picture beside the charts of chart.h. Each has a file of its own. */
#ifndef BENCH_RENDER_PLOT_KINDS_H
#define BENCH_RENDER_PLOT_KINDS_H

#include "bench/analysis/rank/overview.h"
#include "bench/render/plot/measure.h"

/* The overview as a picture: a panel for each workload, with its designs against threads. Adds no
 * picture if the overview has no panel. */
void overview_add(struct gallery *gallery, const struct overview *overview,
                  const struct lock_styles *styles);

/* The picture that explains a ranking of several workloads: its scores, by threads. Adds no picture
 * if one plot of throughput shows every cell, or if there is one thread count. */
void scores_add(struct gallery *gallery, const struct ranking *locks,
                const struct lock_styles *styles);

/* A row for each case, for those that lie on no curve. `singles` are curves of one stop. Adds no
 * picture if none has such a value. */
void rows_add(const struct plot_job *plot_job, const struct curves *singles,
              const struct metric *metric, enum tier tier);

/* The map of the fastest lock: a column for each thread count, and a row for each design and set of
 * parameters, such as the length of the critical section. Adds no picture unless locks compete in
 * two cells or more. */
void winners_add(const struct plot_job *plot_job);

/* The heat map of the time that a cache line takes from one CPU to another. Every entry of the job
 * is core to core. */
void pairs_add(const struct plot_job *plot_job);

#endif
