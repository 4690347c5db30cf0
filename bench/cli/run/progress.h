/* A bar with the time remaining on a terminal; plain lines otherwise. */
#ifndef BENCH_CLI_RUN_PROGRESS_H
#define BENCH_CLI_RUN_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

/* Work is in the nanoseconds that the plan expects it to take. */
struct progress {
    bool quiet, is_bar, bar_is_drawn;
    unsigned rounds;     /* 0 if the precision decides */
    uint64_t budget_ns;  /* 0: none */
    uint64_t earlier_ns; /* what earlier sittings of the run took */
    uint64_t start_ns, shown_ns;
    double work_done, work_left;
};

struct progress progress_start(unsigned rounds, uint64_t budget_ns, uint64_t earlier_ns,
                               bool quiet);
/* By all sittings of the run. */
uint64_t progress_spent_ns(const struct progress *progress);
/* Infinite without a budget, and negative once it is overrun. */
double progress_budget_left_ns(const struct progress *progress);
/* How long `work` takes at the pace of this sitting. */
double progress_time_for(const struct progress *progress, double work);

/* After a trial of `round`, counted from 0. */
void progress_advance(struct progress *progress, unsigned round, double work);
/* During a long one, with words on how far it has come. */
void progress_show_trial(struct progress *progress, unsigned round, const char *headway);
/* Before anything else is printed. */
void progress_clear(struct progress *progress);

#endif
