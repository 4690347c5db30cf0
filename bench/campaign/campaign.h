/* The rounds of a run: which trial comes next, and when to stop. */
#ifndef BENCH_CAMPAIGN_CAMPAIGN_H
#define BENCH_CAMPAIGN_CAMPAIGN_H

#include "bench/run/race.h"
#include "bench/store/journal.h"

#include <stdint.h>

/* The time that a run has taken and has left. Work is counted in the nanoseconds that the plan
 * expects it to take. A sitting is one invocation of a run that may be resumed. */
struct budget {
    uint64_t limit_ns;   /* 0: none */
    uint64_t earlier_ns; /* what earlier sittings of the run took */
    uint64_t start_ns;
    double work_done, work_left;
};

/* Returns the time that all sittings of the run have taken. */
uint64_t budget_spent_ns(const struct budget *budget);
/* Returns the time left. It is infinite without a limit, and negative once the limit is overrun. */
double budget_left_ns(const struct budget *budget);
/* How long `work` takes at the pace of this sitting. */
double budget_time_for(const struct budget *budget, double work);

struct campaign;

/* A listener is told of a run's events as they happen. Each function may be NULL. */
struct listener {
    /* After each trial, before its outcome goes into the results. */
    void (*outcome)(struct listener *listener, size_t number, const struct outcome *outcome);
    void (*case_ended)(struct listener *listener, size_t number, bool is_refusal);
    /* After each trial; and during a long one, with words on how far it has come. */
    void (*progress)(struct listener *listener, const char *headway);
};

/* Obtains one trial of the case `number`, and sets `*was_cut` if the budget ended it. Returns false
 * after an error or a signal. */
typedef bool trial_source(struct campaign *campaign, size_t number, enum trial_kind kind,
                          struct outcome *outcome, bool *was_cut, struct error *error);

struct campaign {
    const struct plan *plan;
    trial_source *obtain;
    struct runner *runner;
    struct race *race;
    struct journal *journal;
    struct results *results; /* a case for each of the plan's, with any trials it already has */
    struct listener *listener;
    uint64_t seed;

    /* campaign_run fills in the rest: how far the run has come, and how it ended. */
    unsigned round; /* from 0 */
    struct budget budget;
    uint64_t spent_ns;    /* on its rounds, in this sitting and earlier ones */
    int signal;           /* the signal that interrupted the run, or 0 */
    bool budget_ended;    /* before the rounds or the precision were reached */
    size_t refused;       /* cases for which the environment refused something */
    struct error refusal; /* the first of those */
};

/* False after an error or a signal; every finished trial is in the results all the same. */
bool campaign_run(struct campaign *campaign, struct error *error);

/* trials.c runs the real trials: those of a workload through the runner, and those of a program
 * through the race. */

/* From this call on, SIGINT, SIGTERM and SIGHUP end a trial and not the process, so that it can
 * save the results. */
void trials_catch_signals(void);
trial_source trials_obtain;

#endif
