/* A program's case to a trial. Each is judged by what the untouched program did in the same block.
 */
#ifndef BENCH_RUN_RACE_H
#define BENCH_RUN_RACE_H

#include "bench/run/runner.h"

#include <signal.h>

/* Starts as {0}. */
struct race {
    const struct plan *plan;
    const struct topology *topology;
    struct yardstick *yardsticks; /* one for each block */
    char figure_line[200];        /* where the latest trial's figure stood; empty for wall time */
};

/* The names of a trial's metrics. */
#define METRIC_REPLACED "replaced_acquisitions"
#define METRIC_REPLACED_SHARE "replaced_share"

/* Fails if a program, a pattern or the preloaded library is of no use. Call race_close even so. */
bool race_open(struct race *race, const struct plan *plan, const struct topology *topology,
               struct error *error);
void race_close(struct race *race);

/* The number of the native case that is best run before this one, or else `number` itself. Without
 * that, race_run needs an execution of its own to judge by. */
size_t race_first(const struct race *race, size_t number);
/* False after an error, or if `*interrupted` turned non-zero. */
bool race_run(struct race *race, size_t number, const volatile sig_atomic_t *interrupted,
              struct outcome *outcome, struct error *error);

#endif
