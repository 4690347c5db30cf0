/* The heat map of the time that a cache line takes from one CPU to another. */
#ifndef BENCH_RENDER_PLOT_PAIRS_H
#define BENCH_RENDER_PLOT_PAIRS_H

#include "bench/render/plot/curve.h"

/* Every entry of the job is core to core. */
void pairs_add(const struct plot_job *plot_job);

#endif
