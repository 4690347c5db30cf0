/* What /proc tells of one thread. */
#ifndef BENCH_PROCESS_GLANCE_H
#define BENCH_PROCESS_GLANCE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct glance {
    bool asleep;          /* of its own accord, so neither running nor waiting for a CPU */
    uint64_t preemptions; /* times it lost or yielded its CPU while it could have run on */
    uint64_t cpu_ns;      /* only as fine as the kernel's tick */
};

pid_t glance_own_id(void);
/* False if there is no such thread, or no /proc. */
bool glance_at(pid_t process, pid_t thread, struct glance *glance);

#endif
