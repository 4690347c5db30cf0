/* The Universal Scalability Law (Gunther, "A general theory of computational scalability based on
 * rational functions", 2008): X(N) = λN / (1 + σ(N − 1) + κN(N − 1)). */
#ifndef BENCH_ANALYSIS_STATS_USL_H
#define BENCH_ANALYSIS_STATS_USL_H

#include <stdbool.h>
#include <stddef.h>

/* Three parameters, and two more points to judge them by. */
#define USL_LEAST_POINTS 5

struct usl_point {
    double threads, throughput;
};

/* A fitted figure with its 95% interval. */
struct fitted {
    double value, low, high;
};

struct usl {
    struct fitted sigma, kappa, lambda;
    /* Infinite where the curve rises for ever, which holds for the bounds too. */
    struct fitted peak_threads;
    double peak_throughput; /* NAN without a peak */
    double r_squared;       /* NAN for flat data */
    double error;           /* the residuals' standard error over the mean throughput */
    bool describes_data;    /* if not, the parameters mean nothing */
    /* Of sigma, kappa and lambda, times the square of Student's t. */
    double spread[3][3];
};

/* Unweighted least squares with 0 ≤ σ, κ ≤ 1. Takes at least USL_LEAST_POINTS different thread
 * counts, each with some throughput. */
struct usl usl_fit(const struct usl_point *points, size_t count);
struct fitted usl_throughput(const struct usl *usl, double threads);

#endif
