/* How the circumstances of two runs differ. */
#ifndef BENCH_ANALYSIS_COMPARE_ENVIRONMENT_H
#define BENCH_ANALYSIS_COMPARE_ENVIRONMENT_H

#include "bench/store/results.h"

/* A new array of {"key": "machine.kernel", "old", "new"}; null stands for what one side lacks.
 * What differs between any two runs, such as the seed or the clock's cost, is left out. */
json_t *environment_differences(const struct result_run *before, const struct result_run *after);

#endif
