/* Whether a longer run would confirm a case's figure. */
#ifndef BENCH_ANALYSIS_STEADINESS_H
#define BENCH_ANALYSIS_STEADINESS_H

#include "bench/store/results.h"

enum steadiness steadiness_of(const struct result_case *result);

#endif
