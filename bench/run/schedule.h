/* The order of trials within a round.
 *
 * Blocks are shuffled, and so are the cases within each. Drift then favours nobody, and cases that
 * will be compared run moments apart however large the plan is. */
#ifndef BENCH_RUN_SCHEDULE_H
#define BENCH_RUN_SCHEDULE_H

#include "bench/plan/plan.h"

/* The plan's case numbers; the same for the same seed and round. The caller frees them. */
size_t *schedule_round(const struct plan *plan, uint64_t seed, unsigned round);

#endif
