/* What the designs of `counter` share. */
#ifndef BENCH_WORKLOADS_COUNTER_COUNTER_H
#define BENCH_WORKLOADS_COUNTER_COUNTER_H

#include "bench/workloads/draw.h"

enum { COUNTER_THRESHOLD, COUNTER_READS };

/* Never written while timed. A design that needs more starts its own struct with this one. */
struct counter {
    union count {
        uint64_t guarded; /* plain, so that ThreadSanitizer judges the lock */
        _Atomic uint64_t atomic;
    } * count;
    struct ls_lock *lock; /* NULL in a design without one */
    struct chance reads;
    uint64_t own_lag; /* how many of its own increments a thread's read may miss */
    /* Only in a thread's copy; see counter_copy. */
    void (*acquire)(struct ls_lock *lock, struct ls_thread *self);
    void (*release)(struct ls_lock *lock, struct ls_thread *self);
    bool bare; /* a closed loop with no reads, and no work inside or outside */
};

/* A thread's `local`. */
struct counter_tally {
    uint64_t reads;
    uint64_t stale_reads;
    uint64_t retries;
};

static inline struct counter_tally *counter_tally(const struct worker *worker)
{
    return (struct counter_tally *)worker->local;
}

struct counter counter_new(const struct setup *setup, struct ls_lock *lock);
struct instance *counter_create_lockless(const struct setup *setup);
struct instance *counter_create(const struct setup *setup);
void counter_prepare(struct instance *instance, struct worker *worker);
struct counter_tally counter_sum_tallies(const struct setup *setup);
/* Checks that `total` is the number of increments, and that no read was stale. */
void counter_verify_total(uint64_t total, const struct setup *setup, struct verdict *verdict);
void counter_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict);

/* A thread's own copy, which can stay in registers across the calls to the lock, as nothing in the
 * worker can. An uncontended increment takes a few nanoseconds, so each load counts. */
static inline struct counter counter_copy(const struct counter *shared, const struct worker *worker)
{
    struct counter copy = *shared;
    copy.acquire = worker->lock.acquire;
    copy.release = worker->lock.release;
    copy.bare = (copy.reads.scaled | worker->inside_steps | worker->outside_steps) == 0 &&
                !worker->arrivals;
    return copy;
}

/* worker_inside, in a form that the compiler drops from the bare loop. */
static inline void counter_inside(const struct counter *counter, struct worker *worker)
{
    if (!counter->bare)
        worker_inside(worker);
}

/* The work of --inside lies between the load and the store, where it widens any race. Volatile
 * keeps those two from becoming one instruction, which no preemption could split. */
static inline void counter_add_guarded(const struct counter *counter, struct worker *worker)
{
    volatile uint64_t *count = &counter->count->guarded;
    uint64_t seen = *count;
    counter_inside(counter, worker);
    *count = seen + 1;
}

static inline uint64_t counter_read_locked(const struct counter *counter, struct worker *worker)
{
    worker_acquire(worker, counter->lock);
    uint64_t seen = counter->count->guarded;
    worker_inside(worker);
    worker_release(worker, counter->lock);
    return seen;
}

static inline uint64_t counter_read_atomic(const struct counter *counter, struct worker *worker)
{
    worker_inside(worker);
    return atomic_load_explicit(&counter->count->atomic, memory_order_relaxed);
}

typedef void increment_function(const struct counter *counter, struct worker *worker);
typedef uint64_t read_function(const struct counter *counter, struct worker *worker);

/* The timed loop. It is inlined into each design together with the two operations, so that the
 * bare case is what one would write by hand. */
__attribute__((always_inline)) static inline void counter_loop(const struct counter *counter,
                                                               struct worker *worker,
                                                               increment_function *increment,
                                                               read_function *read)
{
    if (counter->bare) {
        uint64_t ops = worker_ops(worker);
        while (ops < atomic_load_explicit(&worker->limit, memory_order_relaxed)) {
            increment(counter, worker);
            atomic_store_explicit(&worker->ops, ++ops, memory_order_relaxed);
        }
        return;
    }

    struct counter_tally *tally = counter_tally(worker);
    uint64_t at_least = 0; /* the last value read, and this thread's increments since */
    while (worker_running(worker)) {
        if (counter->reads.scaled && chance_draw(counter->reads, &worker->random)) {
            uint64_t seen = read(counter, worker);
            tally->reads++;
            tally->stale_reads += seen + counter->own_lag < at_least;
            at_least = seen;
        } else {
            increment(counter, worker);
            at_least++;
        }
        worker_finish_op(worker);
    }
}

/* The loop, for a design whose instance is a `struct counter` and no more. */
__attribute__((always_inline)) static inline void counter_run(const struct instance *instance,
                                                              struct worker *worker,
                                                              increment_function *increment,
                                                              read_function *read)
{
    const struct counter counter = counter_copy((const struct counter *)instance, worker);
    counter_loop(&counter, worker, increment, read);
}

#endif
