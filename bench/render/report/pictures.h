/* The plots of a report, as inline SVG. */
#ifndef BENCH_RENDER_REPORT_PICTURES_H
#define BENCH_RENDER_REPORT_PICTURES_H

#include "bench/store/results.h"

/* Appends the most important pictures that fit in a page of sensible size, and says what it left
 * out. The overview goes to `overview`, and the one that explains the ranking to `headline`. If
 * gnuplot is missing or fails, appends nothing. */
bool pictures_append(const struct results *results, struct text *overview, struct text *headline,
                     struct text *out, struct error *error);

#endif
