/* One lock for both ends. */
#include "bench/workloads/queue/queue.h"

static struct instance *create(const struct setup *setup)
{
    return (struct instance *)queue_new(setup, QUEUE_ONE_LOCK);
}

const struct design queue_single = {
    .name = PLAIN_DESIGN,
    .summary = "one lock around the queue",
    .parameters = QUEUE_USES,
    .unsuitable = queue_unsuitable,
    .create = create,
    .prepare = queue_prepare,
    .run = queue_run_locked,
    .verify = queue_verify,
};
