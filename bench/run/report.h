/* From what a trial's process wrote to what a result file keeps. */
#ifndef BENCH_RUN_REPORT_H
#define BENCH_RUN_REPORT_H

#include "bench/run/mailbox.h"

/* Of a trial that ended ok. The caller frees it. */
struct trial report_to_trial(const struct report *report, const struct plan_case *planned);

#endif
