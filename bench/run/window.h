/* The measured part of a trial, from its main thread. Each of these lets a started crew go, fills
 * in the report, and returns when every thread has finished. False if they stalled. */
#ifndef BENCH_RUN_WINDOW_H
#define BENCH_RUN_WINDOW_H

#include "bench/run/meter.h"

/* Measures a window that opens and closes while every thread runs. It leaves out the start and the
 * end of the trial, when there is less contention. */
bool window_measure_duration(struct crew *crew, const struct counters *counters);
/* Measures from the first thread's start to the last one's end. */
bool window_measure_fixed_work(struct crew *crew, const struct counters *counters);

#endif
