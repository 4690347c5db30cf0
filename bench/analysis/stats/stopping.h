/* When a run with --precision has measured enough. */
#ifndef BENCH_ANALYSIS_STATS_STOPPING_H
#define BENCH_ANALYSIS_STATS_STOPPING_H

#include "bench/store/results.h"

/* Whether the case's interval lies within ±`precision` (a fraction) of its median. */
bool stopping_is_precise(const struct result_case *result, double precision);

/* Whether the run may look at its intervals after this many rounds. At each look, it retires every
 * block (see groups.h) whose cases are all precise, so that their rounds stay paired. */
bool stopping_may_look(unsigned rounds);

#endif
