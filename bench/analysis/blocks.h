/* Applies the grouping of groups.h to a plan, whose cases have not run yet. */
#ifndef BENCH_ANALYSIS_BLOCKS_H
#define BENCH_ANALYSIS_BLOCKS_H

#include "bench/plan/plan.h"

/* Numbers the plan's blocks and scenarios, and writes both numbers into each case. The cases of a
 * block will be compared with each other, so they then run close together in time, and in one
 * shard. */
void blocks_number(struct plan *plan);

#endif
