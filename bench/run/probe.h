/* The wrapper table of --latency: it times each thread's own wait and follows who holds each lock.
 * Throughput trials never go through it. */
#ifndef BENCH_RUN_PROBE_H
#define BENCH_RUN_PROBE_H

#include "bench/run/trial.h"
#include "bench/workloads/worker.h"

/* Windows are numbered from PHASE_FIRST_WINDOW, since a trial may drop one and begin another. The
 * last keeps its number when it closes. */
enum { PHASE_WARMING, PHASE_FIRST_WINDOW, PHASE_CLOSED = 1 << 8 };

/* Shared, and read-only but for a few changes of phase. */
struct probe {
    const struct ls_lock_ops *inner;
    struct ls_lock_ops wrapper;
    size_t trail_offset;
    _Atomic unsigned phase;
};

/* The wrapper's functions take only the contexts of such workers. */
struct probed_worker {
    struct worker worker;
    const struct probe *probe;
    unsigned window; /* that `latency` is about */
    struct latency latency;
};

void probe_init(struct probe *probe, const struct ls_lock_ops *inner,
                const struct ls_config *config);
/* Adds what a worker that has finished saw of the last window. */
void probe_gather(const struct probed_worker *prober, struct latency *into);

#endif
