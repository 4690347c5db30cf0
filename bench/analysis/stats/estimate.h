/* A median with its interval. */
#ifndef BENCH_ANALYSIS_STATS_ESTIMATE_H
#define BENCH_ANALYSIS_STATS_ESTIMATE_H

#include <stddef.h>

/* Whatever has more than this share of the best ties with it. */
#define TIE 0.95

/* The bounds are those of the 95% interval, and NAN with too few trials. */
struct estimate {
    double median, low, high;
};

/* The median of `values`, which it sorts. */
struct estimate estimate_of(double *values, size_t count);
/* A value without an interval. */
struct estimate exactly(double value);
/* How far the farther bound lies from the median, as a fraction of it. */
double estimate_margin(struct estimate estimate);

#endif
