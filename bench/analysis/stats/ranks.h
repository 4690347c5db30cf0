/* Medians and intervals from the order of values alone, so that no shape of distribution is
 * assumed and a wild value counts no more than any other. Values may be infinite, but not NAN. */
#ifndef BENCH_ANALYSIS_STATS_RANKS_H
#define BENCH_ANALYSIS_STATS_RANKS_H

#include <stddef.h>

/* The chance that an interval misses: one minus its confidence. */
#define RISK 0.05

/* Both are NAN where there are too few values to keep the risk asked for. */
struct bounds {
    double low, high;
};

void ranks_sort(double *values, size_t count);
/* NAN if there are no values. */
double ranks_median(const double *sorted, size_t count);

/* A test's interval runs from the depth-th smallest value to the depth-th largest. */
struct cut {
    size_t depth; /* 0 if even the whole range would miss too often */
    double risk;  /* that it really takes: at most what was asked for */
};

struct bounds ranks_bounds(const double *sorted, size_t count, struct cut cut);

/* The sign test, for the median of `count` values (Thompson, "On confidence ranges for the median
 * and other expectation distributions for populations of unknown distribution form", 1936). */
struct cut ranks_sign_cut(size_t count, double risk);

/* The rank-sum test, for the shift between two samples, as a cut through all their m × n
 * differences (Hodges and Lehmann, "Estimates of location based on rank tests", 1963). */
struct cut ranks_sum_cut(size_t m, size_t n, double risk);

/* Two equal values differ by 0, even if they are infinite. */
static inline double ranks_difference(double a, double b)
{
    return a == b ? 0 : a - b;
}

#define MOST_FOR_SHIFT 32
/* The bounds of a cut through the differences a[i] − b[j] of two samples of one size, which is at
 * most MOST_FOR_SHIFT. It sorts both samples, and is faster than sorting the differences. */
struct bounds ranks_shift_bounds(double *a, double *b, size_t count, struct cut cut);

#endif
