/* Whether any lock of a profiled program matters, and what it would do on more threads. */
#ifndef BENCH_PROFILE_BOTTLENECK_H
#define BENCH_PROFILE_BOTTLENECK_H

#include "bench/profile/profile.h"

enum answer { NO_LOCK_MATTERS, A_LOCK_MATTERS, CANNOT_TELL };

struct bottleneck {
    enum answer answer;
    /* The lock that matters is one of these two. If none matters, `lock` is the shared lock that is
     * held for longest, which would be the first to; or NULL if threads share none. */
    const struct profile_lock *lock;
    const struct sampled *sampled;
    /* Why we cannot tell, besides the profile's doubts: too much time is unexplained, or went to
     * locks of which no single one is shown to matter. */
    bool is_unexplained, is_scattered;
    /* Or threads shared a busy lock or word, but seldom had a CPU each, and so seldom met there. */
    bool is_untried;
    /* Or the costliest lock's waiters were mostly waiting for a CPU. */
    bool lacked_cpus;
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

/* The part of the run in which the program was busy, or all of it if that is unknown. */
double profile_busy_seconds(const struct profile *profile);
/* The time that its threads wanted to work: on a CPU, or waiting for a lock or for what may be one.
 * It is at least the busy time. */
double profile_wanted_seconds(const struct profile *profile);
/* Returns the share of the busy time for which the lock was held, at most 1. */
double lock_held_share(const struct profile *profile, const struct profile_lock *lock);

#endif
