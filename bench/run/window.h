/* The measured part of a trial, from its main thread. Each of these lets a started crew go, fills
 * in the report, and returns when every thread has finished. False if they stalled. */
#ifndef BENCH_RUN_WINDOW_H
#define BENCH_RUN_WINDOW_H

#include "bench/run/meter.h"

/* The window opens and closes while every thread runs, so neither the start nor the end, when
 * there is less contention, is in it. */
bool window_measure_duration(struct crew *crew, const struct counters *counters);
/* From the first thread's start to the last one's end. */
bool window_measure_fixed_work(struct crew *crew, const struct counters *counters);

#endif
