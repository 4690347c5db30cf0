/* Tables of one family with a row for each case. */
#ifndef BENCH_RENDER_LISTING_H
#define BENCH_RENDER_LISTING_H

#include "bench/render/legend.h"

/* Prints nothing if none of the group's metrics was measured. */
void listing_render(enum metric_group group, const struct legend *legend, struct cases family,
                    const struct table_style *style, struct text *out);

/* Whether the metric gets a column beside the throughput. Waits have a table of their own. */
bool listing_stands_beside(const struct metric *metric);

#define MARK_BEST '*'
#define MARK_EMPTY '!'
#define MARK_CONVOY '^'

/* What follows a case's figure: one of the marks, or a space. */
char listing_mark(const struct grouped_case *member);

/* A family as one table: a row for each series, a column for each thread count. `family` is sorted
 * BY_SERIES | BY_THREADS. Prints nothing and returns false if its cases do not form a grid of
 * several thread counts. */
bool matrix_render(const struct legend *legend, struct cases family,
                   const struct table_style *style, struct text *out);

#endif
