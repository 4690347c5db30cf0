/* No lock: read, compute, and compare-and-swap until nobody came between. The work of --inside
 * stands for the computing, so a retry repeats it. */
#include "bench/workloads/counter/counter.h"

static inline void increment(const struct counter *counter, struct worker *worker)
{
    uint64_t seen = atomic_load_explicit(&counter->count->atomic, memory_order_relaxed);
    for (;;) {
        counter_inside(counter, worker);
        /* Strong, so that each retry counted is a real conflict. */
        if (atomic_compare_exchange_strong_explicit(&counter->count->atomic, &seen, seen + 1,
                                                    memory_order_relaxed, memory_order_relaxed))
            return;
        counter_tally(worker)->retries++;
    }
}

static void run(struct instance *instance, struct worker *worker)
{
    counter_run(instance, worker, increment, counter_read_atomic);
}

static void verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    counter_verify(instance, setup, verdict);
    verdict_rate(verdict, "retries_per_op", counter_sum_tallies(setup).retries,
                 setup_total_ops(setup));
}

const struct design counter_cas = {
    .name = "cas",
    .summary = "a compare-and-swap retry loop, without a lock",
    .concession = "only one word is protected",
    .flags = DESIGN_NO_LOCK,
    .parameters = USES(COUNTER_READS),
    .create = counter_create_lockless,
    .prepare = counter_prepare,
    .run = run,
    .verify = verify,
};
