/* The rounds of a run: which trial comes next, and when to stop. */
#ifndef BENCH_CLI_RUN_CAMPAIGN_H
#define BENCH_CLI_RUN_CAMPAIGN_H

#include "bench/run/race.h"
#include "bench/store/journal.h"

struct campaign {
    const struct plan *plan;
    struct runner *runner;
    struct race *race;
    struct journal *journal;
    struct results *results; /* a case for each of the plan's, with any trials it already has */
    uint64_t seed;
    bool quiet;

    /* What became of it. */
    uint64_t spent_ns;    /* on its rounds, in this sitting and earlier ones */
    int signal;           /* that interrupted it, or 0 */
    bool budget_ended;    /* before the rounds or the precision were reached */
    size_t refused;       /* cases for which the environment refused something */
    struct error refusal; /* the first of those */
};

/* False after an error or a signal; every finished trial is in the results all the same. From this
 * call on, SIGINT, SIGTERM and SIGHUP no longer end the process, so that it can save them. */
bool campaign_run(struct campaign *campaign, struct error *error);

#endif
