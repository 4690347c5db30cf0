/* Metrics and parameters as axes. */
#ifndef BENCH_RENDER_PLOT_MEASURE_H
#define BENCH_RENDER_PLOT_MEASURE_H

#include "bench/render/plot/curve.h"

/* What perfect scaling does to a metric. */
enum ideal {
    IDEAL_NONE,
    IDEAL_RISES, /* with the CPUs in use */
    IDEAL_FALLS, /* likewise: the time for work that the threads share */
    IDEAL_FLAT,  /* until the CPUs run out, and then it rises: the time for work that each thread
                    adds */
    IDEAL_LEVEL  /* until then, and then it falls: the inverse of that time */
};

/* The speed-up belongs to a curve and not to a case, so only measure_read can give it. */
extern const struct metric *const metric_speed_up;

/* In the unit of its axis. NAN where the stop has no such value. */
struct estimate measure_read(const struct metric *metric, const struct curve *curve, size_t stop);
enum ideal measure_ideal(const struct metric *metric, const struct result_case *result);

/* The axis for a metric, and for a workload's parameter or FACET_THREADS. */
struct axis measure_axis(const struct metric *metric);
struct axis facet_axis(const char *workload, const char *facet);
/* What a title calls a parameter or FACET_THREADS. The caller frees it. */
char *facet_word(const char *facet);

#endif
