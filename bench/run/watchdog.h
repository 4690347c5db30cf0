/* The watchdog within a trial. Slow progress is never a stall; only no progress at all is. */
#ifndef BENCH_RUN_WATCHDOG_H
#define BENCH_RUN_WATCHDOG_H

#include "bench/run/crew.h"

#define NEVER UINT64_MAX

/* Sleeps until `deadline_ns` or until all threads have finished. False if they stall first. */
bool watchdog_wait(struct crew *crew, uint64_t deadline_ns);
/* Says, after a stall, which threads are stuck and where. */
void watchdog_explain(struct crew *crew, struct text *reason);

#endif
