/* Whether a longer run would confirm a case's figure. */
#ifndef BENCH_ANALYSIS_STATS_STEADINESS_H
#define BENCH_ANALYSIS_STATS_STEADINESS_H

#include "bench/store/results.h"

enum steadiness steadiness_of(const struct result_case *result);

/* Whether the threads kept up with --rate. Unknown in a closed loop and for fixed work. A rate that
 * is not sustained is unsettled, since its queue grows for as long as it is measured. */
enum steadiness queue_steadiness_of(const struct result_case *result);

/* Whether the case's figure is known not to describe the steady state. */
bool case_is_unsettled(const struct result_case *result);
/* Whether the case is unsettled because it cannot keep up with its rate. */
bool case_is_overloaded(const struct result_case *result);

/* With more threads than CPUs, a lock that serves its waiters in order is in one of two states. In
 * a convoy, the next in line seldom has a CPU, so most operations cost a context switch. This says
 * whether most trials were in that state. It is false where the switches were not counted. */
bool case_is_convoy(const struct result_case *result);
/* Whether the case has what it takes to tell. */
bool case_shows_convoys(const struct result_case *result);

#endif
