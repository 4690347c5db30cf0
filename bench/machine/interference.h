/* Time that the usable CPUs spent on work, or lost to a hypervisor or a quota. */
#ifndef BENCH_MACHINE_INTERFERENCE_H
#define BENCH_MACHINE_INTERFERENCE_H

#include "bench/machine/topology.h"

#include <stdint.h>

/* Totals since boot, or their difference over a stretch of time. */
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

#endif
