/* Runs a test in a child process, and tells a lock that is stuck from one that is only slow. */
#ifndef BENCH_CHECK_WATCHDOG_H
#define BENCH_CHECK_WATCHDOG_H

#include "bench/check/probe.h"

/* Gives `probe` its board. A test that returns has passed. */
void watchdog_run(struct probe *probe, void (*test)(struct probe *probe),
                  struct check_finding *finding);

#endif
