/* Whether a longer run would confirm a case's figure. */
#ifndef BENCH_ANALYSIS_STEADINESS_H
#define BENCH_ANALYSIS_STEADINESS_H

#include "bench/store/results.h"

enum steadiness steadiness_of(const struct result_case *result);

/* Whether the threads kept up with --rate. Unknown in a closed loop and for fixed work. A rate that
 * is not sustained is unsettled, since its queue grows for as long as it is measured. */
enum steadiness queue_steadiness_of(const struct result_case *result);

#endif
