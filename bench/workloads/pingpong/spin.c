/* The threads poll the ball, so a pass is one cache line moving from one CPU to another: the floor
 * under the hand-off of any lock. */
#include "bench/workloads/pingpong/rally.h"

static void receive(struct rally *rally, struct worker *worker)
{
    while (atomic_load_explicit(&rally->ball.turn, memory_order_acquire) != worker->index)
        ls_spin(&worker->context);
}

static void pass(struct rally *rally, struct worker *worker, unsigned next)
{
    (void)worker;
    atomic_store_explicit(&rally->ball.turn, next, memory_order_release);
}

static void run(struct instance *instance, struct worker *worker)
{
    rally_run(instance, worker, receive, pass, RALLY_UNTIMED);
}

const struct design pingpong_spin = {
    .name = "spin",
    .summary = "each thread spins on one shared cache line until its turn comes",
    .flags = DESIGN_NO_LOCK | DESIGN_CORE_TO_CORE,
    .create = rally_create,
    .run = run,
    RALLY_DESIGN,
};
