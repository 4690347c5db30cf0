/* How each metric is read from a trial or from a case that is ok. */
#ifndef BENCH_ANALYSIS_READINGS_H
#define BENCH_ANALYSIS_READINGS_H

#include "bench/analysis/metrics.h"

typedef double trial_reading(const struct metric *metric, const struct result_case *result,
                             const struct trial *trial);
typedef double case_reading(const struct metric *metric, const struct result_case *result);

trial_reading read_throughput, read_seconds, read_fairness, read_smallest_share, read_cost,
    read_response, read_own;
case_reading pool_cost, pool_switches, pool_wait, pool_exclusive_wait, pool_handoff_rate,
    pool_longest_run, pool_writers_share, pool_longest_response, pool_own;

#endif
