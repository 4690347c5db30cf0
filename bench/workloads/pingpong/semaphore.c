/* Each thread waits on a semaphore of its own, and the one unit among them is the ball. */
#include "bench/workloads/pingpong/rally.h"

static void receive(struct rally *rally, struct worker *worker)
{
    semaphore_wait(&rally->sides[worker->index].semaphore);
}

static void pass(struct rally *rally, struct worker *worker, unsigned next)
{
    (void)worker;
    semaphore_post(&rally->sides[next].semaphore);
}

static void run(struct instance *instance, struct worker *worker)
{
    rally_run(instance, worker, receive, pass, RALLY_TIMED);
}

static struct instance *create(const struct setup *setup)
{
    struct rally *rally = (struct rally *)rally_create(setup);
    semaphore_init(&rally->sides[0].semaphore, 1);
    return (struct instance *)rally;
}

const struct design pingpong_semaphore = {
    .name = "semaphore",
    .summary = "a semaphore for each thread",
    .flags = DESIGN_NO_LOCK,
    .create = create,
    .run = run,
    RALLY_DESIGN,
};
