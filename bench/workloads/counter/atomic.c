/* No lock: the processor serialises the additions, and the work of --inside runs in parallel. */
#include "bench/workloads/counter/counter.h"

static inline void increment(const struct counter *counter, struct worker *worker)
{
    counter_inside(counter, worker);
    atomic_fetch_add_explicit(&counter->count->atomic, 1, memory_order_relaxed);
}

static void run(struct instance *instance, struct worker *worker)
{
    counter_run(instance, worker, increment, counter_read_atomic);
}

const struct design counter_atomic = {
    .name = "atomic",
    .summary = "fetch-and-add, without a lock",
    .concession = "only one word is protected",
    .flags = DESIGN_NO_LOCK,
    .parameters = USES(COUNTER_READS),
    .create = counter_create_lockless,
    .prepare = counter_prepare,
    .run = run,
    .verify = counter_verify,
};
