/* One execution under weak memory: a seed decides each switch, each load and the passing of time.
 */
#ifndef BENCH_CHECK_EXPLORE_SCHEDULE_H
#define BENCH_CHECK_EXPLORE_SCHEDULE_H

#include "bench/check/explore/weak.h"

struct limits {
    uint64_t stall_steps; /* so many without progress make a stall */
    uint64_t length;      /* a longer execution is given up as CHECK_UNDECIDED; 0: none is */
    enum ordering ordering;
};

/* Most of these steps are under a fair scheduler and strong memory, with time racing. */
#define SURE_STALL 3000000

struct execution {
    uint64_t steps;  /* a measure of the work that it took */
    uint64_t length; /* a measure of how hard it is to read */
};

/* Runs `part` as machine_run does. */
struct execution schedule_run(uint64_t seed, struct limits limits, void (*part)(void));
/* A thread has got somewhere, so there is no stall. */
void schedule_progress(void);

#endif
