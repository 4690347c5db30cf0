/* The map of the fastest lock: a column for each thread count, and a row for each design and set of
 * parameters, such as the length of the critical section. */
#ifndef BENCH_RENDER_PLOT_WINNERS_H
#define BENCH_RENDER_PLOT_WINNERS_H

#include "bench/render/plot/curve.h"

/* Adds no picture unless locks compete in two cells or more. */
void winners_add(const struct plot_job *plot_job);

#endif
