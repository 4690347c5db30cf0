/* The clocks and CPUs that the conformance test runs with. */
#ifndef BENCH_PROCESS_OBSERVE_H
#define BENCH_PROCESS_OBSERVE_H

#include <stdint.h>
#include <time.h>

#define MICROSECOND UINT64_C(1000)
#define MILLISECOND UINT64_C(1000000)
#define SECOND UINT64_C(1000000000)

/* Returns nanoseconds, or 0 for the CPU clock of a thread that has ended. */
uint64_t observe_clock(clockid_t clock);
uint64_t observe_now(void);
/* A signal may cut the nap short. */
void observe_nap(uint64_t nanoseconds);

/* How many CPUs the calling thread may use. */
uint32_t observe_cpus(void);
/* Confines the calling thread, and those that it starts, to at most `count` of its CPUs, spread
 * evenly. If the kernel refuses, the test is merely less searching. */
void observe_confine(uint32_t count);

#endif
