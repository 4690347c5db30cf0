/* A family as one table: a row for each series, a column for each thread count. */
#ifndef BENCH_RENDER_MATRIX_H
#define BENCH_RENDER_MATRIX_H

#include "bench/render/legend.h"

/* `family` is sorted BY_SERIES | BY_THREADS. Prints nothing and returns false if its cases do not
 * form a grid of several thread counts. */
bool matrix_render(const struct legend *legend, struct cases family,
                   const struct table_style *style, struct text *out);

#endif
