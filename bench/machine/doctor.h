/* Is this machine fit to measure on? Findings never stop a run. */
#ifndef BENCH_MACHINE_DOCTOR_H
#define BENCH_MACHINE_DOCTOR_H

#include "bench/machine/clock.h"
#include "bench/machine/environment.h"
#include "bench/machine/topology.h"

#include <jansson.h>
#include <stdint.h>

/* Interference is time that the usable CPUs spent on work, or lost to a hypervisor or a quota.
 * The struct holds totals since boot, or their difference over a stretch of time. */
struct interference {
    uint64_t total_ticks, busy_ticks, steal_ticks;
    uint64_t own_ticks; /* of this process, and of the children that it has waited for */
    uint64_t throttled_periods;
};

struct interference interference_read(const struct topology *topology);
/* For `root`, see sysfile.h. */
struct interference interference_read_below(const char *root, const struct topology *topology);
struct interference interference_between(const struct interference *before,
                                         const struct interference *after);

/* An array of {"check", "ok", "message", "advice"}, one for each check. Takes about 100 ms. */
json_t *doctor_examine(const struct topology *topology);
/* An array of the same shape for load, steal time and throttling since `start`. Children
 * count as ours once they have been waited for. */
json_t *doctor_examine_since(const struct topology *topology, const struct interference *start);

/* The evidence is everything that the checks look at. */
struct evidence {
    const struct topology *topology;
    struct environment environment;
    struct interference since_boot;
    struct interference while_asleep; /* while we slept, so it is all from other programs */
    struct clock_quality clock;
    const char *sanitizer; /* NULL if none */
    const char *cflags;
    bool optimised;
};

/* These judge evidence for the two functions above, and read nothing from the machine
 * themselves. */
json_t *doctor_judge(const struct evidence *evidence);
json_t *doctor_judge_run(const struct interference *during, unsigned cpu_count);

#endif
