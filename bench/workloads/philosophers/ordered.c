/* Each fork is a lock, and everyone takes the lower-numbered one first. That is the left one for
 * all but the last philosopher, who reaches the other way and so breaks the cycle. */
#include "bench/workloads/philosophers/dinner.h"

static void dine(struct dinner *dinner, struct philosopher *philosopher)
{
    philosopher_dine(dinner, philosopher, philosopher->left < philosopher->right, NULL);
}

static struct instance *create(const struct setup *setup)
{
    return (struct instance *)dinner_new_with_fork_locks(setup, sizeof(struct dinner), dine);
}

const struct design philosophers_ordered = {
    .name = "ordered",
    .summary = "a lock for each fork; one philosopher takes the forks in the opposite order",
    .create = create,
    DINNER_DESIGN,
};
