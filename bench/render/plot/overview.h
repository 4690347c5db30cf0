/* The overview as a picture: a panel for each workload, with its designs against threads. */
#ifndef BENCH_RENDER_PLOT_OVERVIEW_H
#define BENCH_RENDER_PLOT_OVERVIEW_H

#include "bench/analysis/rank/overview.h"
#include "bench/render/plot/picture.h"

/* Adds no picture if the overview has no panel. */
void overview_add(struct gallery *gallery, const struct overview *overview,
                  const struct lock_styles *styles);

#endif
