#include "bench/workloads/pingpong/rally.h"

#include "bench/base/units.h"

const char *rally_unsuitable(const struct setup *setup)
{
    return setup->threads < 2 ? "it takes two threads to pass a ball" : NULL;
}

struct instance *rally_create(const struct setup *setup)
{
    struct rally *rally = ARENA_NEW(setup->arena, struct rally, 1);
    rally->threads = setup->threads;
    rally->sides = ARENA_NEW(setup->arena, union side, setup->threads);
    return (struct instance *)rally;
}

void rally_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    const struct rally *rally = (struct rally *)instance;
    uint64_t passes = setup_total_ops(setup);
    verdict_expect_none(verdict, rally->out_of_turn, passes, "passes were out of turn");
    verdict_expect_count(verdict, rally->ball.passes, passes, "passes");
    if (rally->wakeups.count == 0)
        return;
    verdict_metric(verdict, "wakeup_ns", histogram_quantile(&rally->wakeups, 0.5));
    verdict_metric(verdict, "wakeup_p99_ns", histogram_quantile(&rally->wakeups, 0.99));
}

void rally_explain_stall(struct instance *instance, const struct setup *setup, struct text *out)
{
    uint64_t passes = ((struct rally *)instance)->ball.passes;
    text_printf(out, "after %s passes it is the turn of thread %u",
                label_count((double)passes).text, (unsigned)(passes % setup->threads));
}

#define EACH_DESIGN(X)                                                                             \
    X(pingpong_spin)                                                                               \
    X(pingpong_futex)                                                                              \
    X(pingpong_semaphore)                                                                          \
    X(pingpong_condition)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload pingpong_workload = {
    .name = "pingpong",
    .summary = "two threads, or a ring of more, take strict turns",
    .operation = "passing the turn to the next thread",
    .verified = "no thread acts out of turn",
    .designs = designs,
};
