/* A case's trials boiled down. NAN stands for whatever was not measured. */
#ifndef BENCH_ANALYSIS_STATS_SUMMARY_H
#define BENCH_ANALYSIS_STATS_SUMMARY_H

#include "bench/analysis/stats/metric_set.h"
#include "bench/analysis/stats/steadiness.h"

struct estimate summary_throughput(const struct result_case *result);
/* Counts the trials in which no operation finished. */
size_t summary_empty_trials(const struct result_case *result);
/* The figures of what the case's design reports. The caller frees them. */
struct values summary_own_metrics(const struct result_case *result);
/* The "summary" object of a result file. */
json_t *summary_json_of(const struct result_case *result);

#endif
