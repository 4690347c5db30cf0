/* The steps of `lockscale run`, in their order. Each is in the file of its name. */
#ifndef BENCH_CLI_RUN_STEPS_H
#define BENCH_CLI_RUN_STEPS_H

#include "bench/campaign/campaign.h"
#include "bench/cli/destination.h"
#include "bench/cli/planning.h"

/* A run begins afresh, or from a journal, or not at all because it is already done. */
enum opening { OPENING_FRESH, OPENING_RESUMED, OPENING_FINISHED };

/* Claims the file of -o; without -o, a new one in the current folder, or with --resume the latest
 * unfinished one. */
bool opening_claim(struct destination *destination, const struct invocation *invocation,
                   struct error *error);

/* Fills `results`, which starts as {0}, with the plan's cases and whatever is to be resumed. */
bool opening_prepare(struct results *results, enum opening *opening,
                     struct destination *destination, const struct planning *planning,
                     const struct invocation *invocation, struct error *error);

/* A program cannot verify a lock as a workload does, so a plug-in must pass `check` first. This
 * ends the program cases whose plug-in fails. Call it before campaign_run. */
bool vetting_check_plugins(struct campaign *campaign, bool quiet, struct error *error);

struct progress {
    bool bar_is_drawn;
    uint64_t shown_ns;
};

/* The announcer tells on stderr how a run is going. */
struct announcer {
    struct listener listener;
    const struct campaign *campaign;
    struct progress progress;
    struct strings told; /* the topics announced so far, each of which is said once */
};

struct announcer announcer_of(const struct campaign *campaign, bool quiet);
void announcer_finish(struct announcer *announcer);

/* Withholds the figures of broken cases that were not caught, warns of figures that are weaker
 * than they look, and settles whether the results are complete. */
void closing_review(const struct campaign *campaign, bool ran_to_the_end);
/* Whether the case is one of a default race, for a kind of lock that the program does not take.
 * closing_review leaves such cases out of the results. */
bool closing_is_needless(const struct campaign *campaign, size_t number);

/* Whether every case did what the run expected of it. */
bool closing_passed(const struct results *results, bool expect_failure);

#endif
