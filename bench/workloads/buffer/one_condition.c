/* Broken: `broadcast` with a signal. A consumer that empties the buffer may wake another consumer
 * and not a producer. That one goes back to sleep, and then nobody is awake. */
#include "bench/workloads/buffer/conditions.h"

static void wake_one(struct condition *changed)
{
    condition_signal(changed);
}

static struct instance *create(const struct setup *setup)
{
    return shared_condition_create(setup, wake_one);
}

const struct design buffer_one_condition = {
    .name = "one-condition",
    .summary = "one condition for both sides, so a signal may wake a thread of the wrong side",
    .flags = DESIGN_BROKEN,
    .create = create,
    BUFFER_DESIGN,
};
