/* Each thread sleeps on a futex of its own: the floor under the hand-off of any lock that sleeps.
 */
#include "bench/workloads/pingpong/rally.h"

static void receive(struct rally *rally, struct worker *worker)
{
    _Atomic uint32_t *word = &rally->sides[worker->index].word;
    park(word);
    /* In time for the next pass to this thread, which cannot come before its own. */
    park_set(word);
}

static void pass(struct rally *rally, struct worker *worker, unsigned next)
{
    (void)worker;
    unpark(&rally->sides[next].word);
}

static void run(struct instance *instance, struct worker *worker)
{
    rally_run(instance, worker, receive, pass, RALLY_TIMED);
}

static struct instance *create(const struct setup *setup)
{
    struct rally *rally = (struct rally *)rally_create(setup);
    for (unsigned i = 0; i < setup->threads; i++)
        park_set(&rally->sides[i].word);
    unpark(&rally->sides[0].word);
    return (struct instance *)rally;
}

const struct design pingpong_futex = {
    .name = "futex",
    .summary = "each thread sleeps on a futex until its turn comes",
    .flags = DESIGN_NO_LOCK,
    .create = create,
    .run = run,
    RALLY_DESIGN,
};
