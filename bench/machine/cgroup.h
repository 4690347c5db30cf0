/* Reads the CPU bandwidth limit on this process, under cgroup v1 or v2. Such a limit does not show
 * in the number of CPUs: it stops all threads at once when their time is used up. */
#ifndef BENCH_MACHINE_CGROUP_H
#define BENCH_MACHINE_CGROUP_H

#include <stdint.h>

/* These figures cover the process's group and the groups above it. */
struct cgroup_cpu {
    double quota;               /* the tightest, in CPUs; NAN if there is none */
    uint64_t throttled_periods; /* the sum */
};

/* For `root`, see sysfile.h. */
struct cgroup_cpu cgroup_read(const char *root);

#endif
