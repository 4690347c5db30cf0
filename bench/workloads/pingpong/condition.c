/* The turn lies under the lock, and each thread waits for it on a condition of its own. A thread
 * holds the lock from getting the ball to passing it on. */
#include "bench/workloads/pingpong/rally.h"

static void receive(struct rally *rally, struct worker *worker)
{
    worker_acquire(worker, rally->lock);
    while (atomic_load_explicit(&rally->ball.turn, memory_order_relaxed) != worker->index)
        worker_wait(worker, &rally->sides[worker->index].condition, rally->lock);
}

static void pass(struct rally *rally, struct worker *worker, unsigned next)
{
    atomic_store_explicit(&rally->ball.turn, next, memory_order_relaxed);
    condition_signal(&rally->sides[next].condition);
    worker_release(worker, rally->lock);
}

static void run(struct instance *instance, struct worker *worker)
{
    rally_run(instance, worker, receive, pass, RALLY_TIMED);
}

static struct instance *create(const struct setup *setup)
{
    struct rally *rally = (struct rally *)rally_create(setup);
    rally->lock = setup_new_lock(setup);
    return (struct instance *)rally;
}

const struct design pingpong_condition = {
    .name = "condition",
    .summary = "a condition variable for each thread, under one lock",
    .create = create,
    .run = run,
    RALLY_DESIGN,
};
