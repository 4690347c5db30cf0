#include "bench/workloads/counter/counter.h"

struct counter counter_new(const struct setup *setup, struct ls_lock *lock)
{
    return (struct counter){.count = ARENA_NEW(setup->arena, union count, 1),
                            .lock = lock,
                            .reads = chance_of_percent(setup->values[COUNTER_READS])};
}

static struct instance *create_with(const struct setup *setup, struct ls_lock *lock)
{
    struct counter *counter = ARENA_NEW(setup->arena, struct counter, 1);
    *counter = counter_new(setup, lock);
    return (struct instance *)counter;
}

struct instance *counter_create_lockless(const struct setup *setup)
{
    return create_with(setup, NULL);
}

struct instance *counter_create(const struct setup *setup)
{
    return create_with(setup, setup_new_lock(setup));
}

void counter_prepare(struct instance *instance, struct worker *worker)
{
    (void)instance;
    worker->local = (struct local *)ARENA_NEW(&worker->arena, struct counter_tally, 1);
}

struct counter_tally counter_sum_tallies(const struct setup *setup)
{
    struct counter_tally sum = {0};
    for (unsigned i = 0; i < setup->threads; i++) {
        const struct counter_tally *tally = counter_tally(setup->workers[i]);
        sum.reads += tally->reads;
        sum.stale_reads += tally->stale_reads;
        sum.retries += tally->retries;
    }
    return sum;
}

void counter_verify_total(uint64_t total, const struct setup *setup, struct verdict *verdict)
{
    struct counter_tally sum = counter_sum_tallies(setup);
    verdict_expect_count(verdict, total, setup_total_ops(setup) - sum.reads, "updates");
    verdict_expect_none(verdict, sum.stale_reads, sum.reads,
                        "reads missed updates that their thread had made or seen");
}

void counter_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    counter_verify_total(((struct counter *)instance)->count->guarded, setup, verdict);
}

static const struct parameter parameters[] = {
    [COUNTER_THRESHOLD] = {"threshold",
                           "how large a CPU's own count grows before it is added to the global one",
                           .kind = PARAMETER_COUNT, 1024, 1, 1e9, .traded_for = "lag"},
    [COUNTER_READS] = {"reads", "the percentage of operations that read the counter",
                       .kind = PARAMETER_PERCENT, 0, 0, 100, .axis = "reads (% of operations)"},
    {0},
};

#define EACH_DESIGN(X)                                                                             \
    X(counter_single)                                                                              \
    X(counter_sloppy)                                                                              \
    X(counter_atomic)                                                                              \
    X(counter_cas)                                                                                 \
    X(counter_combining)                                                                           \
    X(counter_unlocked)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload counter_workload = {
    .name = "counter",
    .summary = "threads add to one shared count",
    .operation = "an increment or a read",
    .verified = "the total is exact, and no read lags by more than its design allows",
    .flags = WORKLOAD_BASIC | WORKLOAD_INDEPENDENT | WORKLOAD_TRIVIAL,
    .parameters = parameters,
    .designs = designs,
};
