/* The wrapper table of --latency: it times each thread's own wait and follows who holds each lock.
 * Throughput trials never go through it. */
#ifndef BENCH_RUN_WAIT_TIMER_H
#define BENCH_RUN_WAIT_TIMER_H

#include "bench/run/trial.h"
#include "bench/workloads/window_times.h"
#include "bench/workloads/worker.h"

/* Shared, and read-only. */
struct wait_timer {
    const struct ls_lock_ops *inner;
    struct ls_lock_ops wrapper;
    size_t trail_offset;
    const struct window_times *times;
};

/* The wrapper's functions take only the contexts of such workers. */
struct timed_worker {
    struct worker worker;
    const struct wait_timer *wait_timer;
    uint64_t opened_ns; /* when the window that `latency` covers opened */
    struct latency latency;
};

void wait_timer_init(struct wait_timer *wait_timer, const struct ls_lock_ops *inner,
                     const struct ls_config *config, const struct window_times *times);
/* Adds what a worker that has finished saw of the last window. */
void wait_timer_gather(const struct timed_worker *timed, struct latency *into);

#endif
