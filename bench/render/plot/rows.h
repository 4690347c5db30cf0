/* A row for each case, for those that lie on no curve. */
#ifndef BENCH_RENDER_PLOT_ROWS_H
#define BENCH_RENDER_PLOT_ROWS_H

#include "bench/render/plot/measure.h"

/* `singles` are curves of one stop. Adds no picture if none has such a value. */
void rows_add(const struct plot_job *plot_job, const struct curves *singles,
              const struct metric *metric, enum tier tier);

#endif
