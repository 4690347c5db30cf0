/* Results as tables. */
#ifndef BENCH_RENDER_SHOW_H
#define BENCH_RENDER_SHOW_H

#include "bench/render/table.h"
#include "bench/store/results.h"

/* Prints the tables of `show` and `run`. Failed and skipped cases are named with their reasons.
 * `detailed` adds every metric that was measured. */
void show_tables(const struct results *results, bool detailed, const struct table_style *style,
                 struct text *out);

#endif
