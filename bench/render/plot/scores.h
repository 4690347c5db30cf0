/* The picture that explains a ranking of several workloads: its scores, by threads. */
#ifndef BENCH_RENDER_PLOT_SCORES_H
#define BENCH_RENDER_PLOT_SCORES_H

#include "bench/analysis/rank/ranking.h"
#include "bench/render/plot/picture.h"

/* Adds no picture if one plot of throughput shows every cell, or if there is one thread count. */
void scores_add(struct gallery *gallery, const struct ranking *locks,
                const struct lock_styles *styles);

#endif
