/* Readings of a running crew, from the trial's main thread. */
#ifndef BENCH_RUN_METER_H
#define BENCH_RUN_METER_H

#include "bench/machine/counters.h"
#include "bench/run/crew.h"
#include "bench/run/trial.h"

/* Fills `ops` with each thread's count, and returns the moment at which they held. */
uint64_t meter_counts(const struct crew *crew, uint64_t *ops);

struct usage {
    uint64_t at_ns, cpu_ns;
    uint64_t idle_ns;          /* the part of cpu_ns spent spinning for arrivals */
    double totals[COST_KINDS]; /* the running total of each cost that is a plain count, or NAN */
    struct counters_reading events;
};

struct usage meter_usage(const struct crew *crew, const struct counters *counters);
/* What was used between two readings. Time and events are multiplied by `share`. */
void meter_costs(const struct usage *before, const struct usage *after, double share,
                 double costs[COST_KINDS]);

#endif
