/* Runs a trial of a program's case. Each trial is judged by what the program did with its own locks
 * in the same block. */
#ifndef BENCH_RUN_RACE_H
#define BENCH_RUN_RACE_H

#include "bench/run/runner.h"

#include <signal.h>

/* Starts as {0}. */
struct race {
    const struct plan *plan;
    const struct topology *topology;
    struct yardstick *yardsticks; /* one for each block */
    /* The line that held the latest trial's figure; empty for wall time. */
    /* The latest trial's figure and the line that it came from; empty for wall time. If that figure
     * can be read in two ways, `figure_doubt` says which was taken. */
    char figure_note[280];
    const char *figure_doubt;
    bool is_misused; /* race_run failed because the command or its pattern is wrong */
};

/* The names of a trial's metrics. */
#define METRIC_REPLACED "replaced_acquisitions"
#define METRIC_REPLACED_SHARE "replaced_share" /* of all acquisitions */
#define METRIC_CONTENDED "contended_acquisitions"
#define METRIC_CONTENDED_SHARE "replaced_contended_share" /* absent if none was contended */
#define FEW_CONTENDED 10 /* in a trial: with fewer, that share says nothing */

/* How the reason starts if a case is skipped because the program never took its kind of lock. */
#define NONE_REPLACED "no acquisition went through the lock, so there is no comparison"

/* Fails if a program, a pattern or the preloaded library cannot be used. Call race_close even after
 * a failure. */
bool race_open(struct race *race, const struct plan *plan, const struct topology *topology,
               struct error *error);
void race_close(struct race *race);

/* Returns the number of the native case that should run before this one, or else `number` itself.
 * If that case has not run, race_run makes an extra native execution to judge by. */
size_t race_first(const struct race *race, size_t number);
/* False after an error, or if `*interrupted` turned non-zero. */
bool race_run(struct race *race, size_t number, const volatile sig_atomic_t *interrupted,
              struct outcome *outcome, struct error *error);

#endif
