/* One lock around one word: the lock's own cost, with next to nothing else. */
#include "bench/workloads/counter/counter.h"

static inline void increment(const struct counter *counter, struct worker *worker)
{
    counter->acquire(counter->lock, &worker->context);
    counter_add_guarded(counter, worker);
    counter->release(counter->lock, &worker->context);
}

static void run(struct instance *instance, struct worker *worker)
{
    counter_run(instance, worker, increment, counter_read_locked);
}

const struct design counter_single = {
    .name = PLAIN_DESIGN,
    .summary = "one lock around the count",
    .parameters = USES(COUNTER_READS),
    .create = counter_create,
    .prepare = counter_prepare,
    .run = run,
    .verify = counter_verify,
};
