/* The parameters of the workload `records` that behave as a profiled lock did. */
#ifndef BENCH_PROFILE_MODEL_H
#define BENCH_PROFILE_MODEL_H

#include "bench/profile/profile.h"
#include "bench/workloads/spread.h"

struct model {
    double inside_ns, outside_ns;
    double variation; /* of both together: their standard deviation over their mean */
    enum spread spread;
    double locks, skew;
    double read_share, read_hold_ns;
    double yielding_share, sleeping_share, sleep_ns;
};

/* Fails if no hold of the lock was timed. */
bool model_of(const struct profile_lock *lock, struct model *model, struct error *error);

#endif
