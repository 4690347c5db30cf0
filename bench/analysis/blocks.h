/* The groups of groups.h, for cases that are still to be run. */
#ifndef BENCH_ANALYSIS_BLOCKS_H
#define BENCH_ANALYSIS_BLOCKS_H

#include "bench/plan/plan.h"

/* Gives each case its block, which is its block, and its scenario, which is its scenario. What will
 * be compared then runs close together in time, and in one shard. */
void blocks_number(struct plan *plan);

#endif
