/* The parts of `lockscale check`: findings.c prints what the conformance test found, and traffic.c
 * carries out --traffic. */
#ifndef BENCH_CLI_CHECK_PARTS_H
#define BENCH_CLI_CHECK_PARTS_H

#include "bench/check/check.h"
#include "bench/cli/options.h"
#include "bench/plan/catalog.h"

struct checked {
    struct lock_choices locks;
    struct check_report *reports; /* one for each lock */
    bool replayed;                /* only one simulated execution was tried */
};

static inline const struct check_finding *decisive(const struct check_report *report)
{
    return &report->findings[report->decisive];
}

size_t checked_failures(const struct checked *checked);
void checked_print(const struct invocation *invocation, const struct checked *checked);

/* Returns an exit status, as a command does. */
int check_traffic(const struct invocation *invocation, const struct lock_choices *locks,
                  const struct check_effort *effort, struct error *error);

#endif
