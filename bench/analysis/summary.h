/* A case's trials boiled down. NAN stands for whatever was not measured. */
#ifndef BENCH_ANALYSIS_SUMMARY_H
#define BENCH_ANALYSIS_SUMMARY_H

#include "bench/analysis/metrics.h"

double trial_throughput(const struct trial *trial);
/* The median of `values`, which it sorts. */
struct estimate estimate_of(double *values, size_t count);
/* A value without an interval. */
struct estimate exactly(double value);
/* How far the farther bound lies from the median, as a fraction of it. */
double estimate_margin(struct estimate estimate);

struct estimate summary_throughput(const struct result_case *result);
/* Those in which no operation finished. */
size_t summary_empty_trials(const struct result_case *result);
/* The figures of what the case's design reports. The caller frees them. */
struct values summary_own_metrics(const struct result_case *result);
/* The "summary" object of a result file. */
json_t *summary_json_of(const struct result_case *result);

#endif
