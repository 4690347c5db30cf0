/* The time that a run has taken and has left. Work is in the nanoseconds that the plan expects it
 * to take. */
#ifndef BENCH_CAMPAIGN_BUDGET_H
#define BENCH_CAMPAIGN_BUDGET_H

#include <stdint.h>

struct budget {
    uint64_t limit_ns;   /* 0: none */
    uint64_t earlier_ns; /* what earlier sittings of the run took */
    uint64_t start_ns;
    double work_done, work_left;
};

/* By all sittings of the run. */
uint64_t budget_spent_ns(const struct budget *budget);
/* Infinite without a limit, and negative once it is overrun. */
double budget_left_ns(const struct budget *budget);
/* How long `work` takes at the pace of this sitting. */
double budget_time_for(const struct budget *budget, double work);

#endif
