/* Work that takes a known time and touches no memory. */
#ifndef BENCH_MACHINE_WORK_H
#define BENCH_MACHINE_WORK_H

#include <stdint.h>

/* Takes `steps` dependent steps from `chain`. Feed each result to the next call: a processor
 * overlaps independent chains, and two delays would then cost as much as one. */
uint64_t work_run(uint64_t chain, uint64_t steps);

/* Steps per nanosecond on the calling thread's CPU, against CLOCK_MONOTONIC. Takes about 30 ms. */
double work_calibrate(void);
/* The same in a tenth of a millisecond, for a CPU that is busy already and whose rate is about
 * `steps_per_ns`. NAN if the clock is too coarse for that. */
double work_sample(double steps_per_ns);

#endif
