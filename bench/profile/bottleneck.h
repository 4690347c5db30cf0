/* Whether any lock of a profiled program matters, and what it would do on more threads. */
#ifndef BENCH_PROFILE_BOTTLENECK_H
#define BENCH_PROFILE_BOTTLENECK_H

#include "bench/profile/profile.h"

struct bottleneck {
    bool matters;
    /* If one matters, the most waited for. Otherwise the shared lock that is held for longest,
     * which would be the first to matter; or NULL if threads share none. */
    const struct profile_lock *lock;
    /* The most that any number of threads could gain, since the lock's holds cannot overlap
     * (Amdahl, "Validity of the Single Processor Approach to Achieving Large Scale Computing
     * Capabilities", 1967): over this run, and over one thread. NAN if no hold was timed. */
    double bound_over_run, bound_over_one_thread;
    /* Threads outnumbered the CPUs and kept them busy, so a thread that had not waited for the lock
     * might have waited for a CPU. */
    bool cpus_were_full;
    bool is_replaceable; /* by `run` and `exec` */
};

struct bottleneck bottleneck_of(const struct profile *profile);

/* Returns the share of the run's time for which the lock was held, at most 1. */
double lock_held_share(const struct profile *profile, const struct profile_lock *lock);

#endif
