/* An open loop: operations arrive at a thread by a Poisson process, whether or not it is ready, and
 * it serves them in order. The response time runs from the arrival, so a stall counts against
 * every operation behind it (Schroeder, Wierman and Harchol-Balter, "Open Versus Closed: A
 * Cautionary Tale", 2006).
 *
 * Each thread has a process of its own with an equal share of the rate. Together they are one
 * Poisson process, without a shared queue that would be a second lock. */
#ifndef BENCH_WORKLOADS_ARRIVALS_H
#define BENCH_WORKLOADS_ARRIVALS_H

#include "bench/base/histogram.h"
#include "bench/workloads/window_times.h"
#include "bench/workloads/workload.h"

struct arrivals {
    const struct window_times *times;
    struct random random;
    double mean_gap_ns;
    bool sleeps; /* between arrivals, because another thread needs the CPU; otherwise it spins */
    uint64_t start_ns;
    double due_ns;            /* after the start: the arrival that is being awaited or served */
    _Atomic uint64_t idle_ns; /* spent spinning for arrivals, which is no cost of the lock */
    uint64_t opened_ns;       /* of the window that `responses` is about */
    struct histogram responses;
};

/* What all threads saw of one window. */
struct responses {
    struct histogram ns;
    uint64_t backlog; /* operations that had arrived and not begun when it closed */
};

/* On the worker's own thread. */
struct arrivals *arrivals_new(const struct setup *setup, const struct window_times *times,
                              struct worker *worker);
/* Waits for the first arrival. worker_finish_op awaits the others. */
void arrivals_begin(struct worker *worker);
/* Once the thread has finished. The backlog counts too, with the time that it had waited so far. */
void arrivals_gather(const struct arrivals *arrivals, struct responses *into);

#endif
