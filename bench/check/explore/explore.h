/* Searching for an execution in which a lock fails, on the simulated machine. */
#ifndef BENCH_CHECK_EXPLORE_EXPLORE_H
#define BENCH_CHECK_EXPLORE_EXPLORE_H

#include "bench/check/probe.h"

/* Runs `test` in a child under the watchdog, unless the machine cannot see into the subject. Then,
 * and if the child finds that out, the finding is CHECK_SKIPPED with the reason. */
void explore_in_child(struct probe *probe, void (*test)(struct probe *probe),
                      struct check_finding *finding);

#endif
