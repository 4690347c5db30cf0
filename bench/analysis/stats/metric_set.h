/* The metrics of some cases: those of the table, and those that their designs report. */
#ifndef BENCH_ANALYSIS_STATS_METRIC_SET_H
#define BENCH_ANALYSIS_STATS_METRIC_SET_H

#include "bench/analysis/stats/metrics.h"

/* The table, and after it what designs report, by name. */
struct metric_set {
    const struct metric **items;
    size_t count;
    struct metric *own;
    struct strings texts;
};

/* Adds to `names` what the case's design reports, each with the largest magnitude seen so far. */
void metric_names_add(struct values *names, const struct result_case *result);
struct metric_set metric_set_of(const struct values *names);
void metric_set_free(struct metric_set *set);

#endif
