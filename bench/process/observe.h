/* What the kernel can tell of time, CPUs and threads. */
#ifndef BENCH_PROCESS_OBSERVE_H
#define BENCH_PROCESS_OBSERVE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>
#include <time.h>

#define MICROSECOND UINT64_C(1000)
#define MILLISECOND UINT64_C(1000000)
#define SECOND UINT64_C(1000000000)

/* In nanoseconds; 0 for the CPU clock of a thread that has ended. */
uint64_t observe_clock(clockid_t clock);
uint64_t observe_now(void);
/* A signal may cut it short. */
void observe_nap(uint64_t nanoseconds);

/* How many CPUs the calling thread may use. */
uint32_t observe_cpus(void);
/* Confines the calling thread, and those that it starts, to at most `count` of its CPUs, spread
 * evenly. If the kernel refuses, the test is merely less searching. */
void observe_confine(uint32_t count);

struct glance {
    bool asleep;          /* of its own accord, so neither running nor waiting for a CPU */
    uint64_t preemptions; /* times it lost or yielded its CPU while it could have run on */
    uint64_t cpu_ns;      /* only as fine as the kernel's tick */
};

pid_t observe_thread_id(void);
/* False if there is no such thread, or no /proc. */
bool observe_thread(pid_t process, pid_t thread, struct glance *glance);

#endif
