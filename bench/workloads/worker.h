/* One thread of a trial, and all that a design calls while it is timed. The usual loop:
 *
 *     while (worker_running(worker)) {
 *         worker_acquire(worker, lock);
 *         ...
 *         worker_inside(worker);
 *         worker_release(worker, lock);
 *         worker_finish_op(worker);
 *     }
 */
#ifndef BENCH_WORKLOADS_WORKER_H
#define BENCH_WORKLOADS_WORKER_H

#include "bench/base/random.h"
#include "bench/machine/work.h"
#include "bench/workloads/arena.h"
#include "bench/workloads/spread.h"
#include "locks/lock.h"

#include <stdatomic.h>

/* A design's own state for one thread. Each design casts it to its own type. */
struct local;
struct arrivals;

/* It lies on its thread's node. Only that thread writes it, but for `limit` and `context.polite`,
 * which the driver writes once to end the trial, and `inside_steps`, once during the warm-up. */
struct worker {
    struct ls_thread context; /* first, so that a wrapper table can find the worker from it */
    _Atomic uint64_t ops;     /* finished so far, warm-up included */
    _Atomic uint64_t limit;   /* the one stop rule: go on while ops < limit */
    _Atomic uint64_t ticks;   /* progress within an operation */
    _Atomic uint64_t inside_steps;
    uint64_t outside_steps, chain;
    struct spreader spreader;
    struct arrivals *arrivals; /* NULL in a closed loop */
    struct random random;
    struct local *local;
    struct ls_lock_ops lock; /* a copy, to save a load on every call */
    unsigned index;
    double steps_per_ns;
    struct arena arena;
};

static inline uint64_t worker_ops(const struct worker *worker)
{
    return atomic_load_explicit(&worker->ops, memory_order_relaxed);
}

static inline bool worker_running(const struct worker *worker)
{
    return worker_ops(worker) < atomic_load_explicit(&worker->limit, memory_order_relaxed);
}

static inline void worker_work(struct worker *worker, uint64_t steps)
{
    if (__builtin_expect(steps != 0, 0))
        worker->chain = work_run(worker->chain, steps);
}

/* The same, with a length that is drawn around `steps` if --spread says so. */
static inline void worker_spread_work(struct worker *worker, uint64_t steps)
{
    if (__builtin_expect(steps != 0, 0))
        worker->chain =
            work_run(worker->chain,
                     worker->spreader.factors ? spreader_draw(&worker->spreader, steps) : steps);
}

/* The work of --inside: once an operation, within its critical section. */
static inline void worker_inside(struct worker *worker)
{
    worker_spread_work(worker, atomic_load_explicit(&worker->inside_steps, memory_order_relaxed));
}

/* Notes the response time of an operation that has ended, and waits for the next to arrive. */
void arrivals_advance(struct worker *worker);

/* Counts one operation, does the work of --outside, and under --rate waits. Hold no lock. */
static inline void worker_finish_op(struct worker *worker)
{
    atomic_store_explicit(&worker->ops, worker_ops(worker) + 1, memory_order_relaxed);
    worker_spread_work(worker, worker->outside_steps);
    if (__builtin_expect(worker->arrivals != NULL, 0))
        arrivals_advance(worker);
}

/* Tells the watchdog that an operation of many steps is still advancing. Never call it in a loop
 * that only waits or retries, or a deadlock would pass for progress. */
static inline void worker_tick(struct worker *worker)
{
    uint64_t ticks = atomic_load_explicit(&worker->ticks, memory_order_relaxed);
    atomic_store_explicit(&worker->ticks, ticks + 1, memory_order_relaxed);
}

static inline void worker_acquire(struct worker *worker, struct ls_lock *lock)
{
    worker->lock.acquire(lock, &worker->context);
}

static inline void worker_release(struct worker *worker, struct ls_lock *lock)
{
    worker->lock.release(lock, &worker->context);
}

static inline bool worker_try_acquire(struct worker *worker, struct ls_lock *lock)
{
    return worker->lock.try_acquire(lock, &worker->context);
}

static inline void worker_acquire_shared(struct worker *worker, struct ls_lock *lock)
{
    worker->lock.acquire_shared(lock, &worker->context);
}

static inline void worker_release_shared(struct worker *worker, struct ls_lock *lock)
{
    worker->lock.release_shared(lock, &worker->context);
}

#endif
