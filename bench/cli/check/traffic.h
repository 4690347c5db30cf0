/* lockscale check --traffic. */
#ifndef BENCH_CLI_CHECK_TRAFFIC_H
#define BENCH_CLI_CHECK_TRAFFIC_H

#include "bench/check/check.h"
#include "bench/cli/options.h"
#include "bench/plan/catalog.h"

/* Returns an exit status, as a command does. */
int check_traffic(const struct invocation *invocation, const struct lock_choices *locks,
                  const struct check_effort *effort, struct error *error);

#endif
