/* From a plan and its outcomes to results. */
#ifndef BENCH_STORE_RECORD_H
#define BENCH_STORE_RECORD_H

#include "bench/run/runner.h"
#include "bench/store/results.h"

/* Returns the case as it is before any trial. The caller frees it. */
struct result_case record_planned(const struct plan_case *planned);

/* For each placement in the plan, the thread counts at which something new comes into use. */
json_t *record_boundaries(const struct plan *plan, const struct topology *topology);

/* Takes over the outcome's trial. Any outcome but ok ends the case, and voids what it measured. */
void record_outcome(struct result_case *result, struct outcome *outcome);
void record_end(struct result_case *result, enum status status, const char *reason);

/* Returns how many trials of one kind the case has had. */
unsigned record_trials(const struct result_case *result, enum trial_kind kind);

#endif
