/* The groups of lineup.h, for cases that are still to be run. */
#ifndef BENCH_ANALYSIS_BLOCKS_H
#define BENCH_ANALYSIS_BLOCKS_H

#include "bench/plan/plan.h"

/* Gives each case its heat, which is its contest, and its curve, which is its scenario. What will
 * be compared then runs close together in time, and in one shard. */
void heats_number(struct plan *plan);

#endif
