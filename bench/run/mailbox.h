/* The memory that the driver shares with a trial's process: an order in, a report out. */
#ifndef BENCH_RUN_MAILBOX_H
#define BENCH_RUN_MAILBOX_H

#include "bench/base/limits.h"
#include "bench/plan/plan.h"
#include "bench/run/slices.h"
#include "bench/run/trial.h"
#include "bench/workloads/arrivals.h"

/* The pointers in an order lead only to what existed before the runner started: designs and lock
 * tables. */
struct order {
    const struct design *design;
    struct setup setup;
    struct timing timing;
    uint64_t timeout_ns;
    enum shared_memory memory;
    enum cluster cluster;
    enum trial_kind kind;
    _Atomic bool cancelled; /* the nursery then ends the trial */
    unsigned cpus[MAX_THREADS];
    double steps_per_ns[MAX_THREADS];
};

enum stage { STAGE_SET_UP, STAGE_RUNNING, STAGE_VERIFYING, STAGE_REPORTED };

/* A wrong lock can write anywhere in its process, so the driver trusts no length in a report. */
struct report {
    _Atomic enum stage stage;
    _Atomic unsigned heartbeat;  /* advances while the trial's own watchdog is alive */
    _Atomic uint64_t ops_so_far; /* as of the last heartbeat */
    /* STATUS_SKIPPED: the environment refused something, such as memory or a thread. */
    enum status status;
    struct error reason;
    struct verdict verdict;
    uint64_t window_ns, warmup_ns;
    struct slices slices; /* none for fixed work */
    enum steadiness steadiness;
    double costs[COST_KINDS];
    uint64_t thread_ops[MAX_THREADS];
    uint64_t contended_ops[MAX_THREADS]; /* fixed work: when the first thread was done */
    /* Sampled at the end by the threads that order_times_work names. */
    double steps_per_ns[MAX_THREADS];
    struct latency latency;
    struct responses responses; /* under --rate */
};

struct mailbox {
    struct order order;
    struct report report;
};

/* Whether that thread times the calibrated work again when it is done: one does on each CPU. */
static inline bool order_times_work(const struct order *order, unsigned thread)
{
    const struct setup *setup = &order->setup;
    return (setup->inside_ns || setup->outside_ns) && thread < setup->cpu_count;
}

/* How long a watchdog sleeps between looks. It adds up these naps and does not read the clock, so
 * that time in which it was itself stopped or starved does not count as a stall. */
static inline uint64_t watchdog_nap_ns(const struct order *order)
{
    return order->timeout_ns < 400000000 ? order->timeout_ns / 4 : 100000000;
}

/* Runs in the trial's own process. It carries out the order, writes the report and exits. */
_Noreturn void child_main(struct mailbox *mailbox, const struct topology *topology);

/* Turns the report of a trial that ended ok into what a result file keeps. The caller frees the
 * trial. */
struct trial report_to_trial(const struct report *report, const struct plan_case *planned);

#endif
