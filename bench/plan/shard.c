/* Splitting a plan over several machines or jobs, so that all take about equally long. */
#include "bench/plan/plan.h"

#include <math.h>
#include <stdlib.h>

/* Scenarios are kept whole if that makes the longest shard take at most this many times as long as
 * splitting by blocks would. */
#define SCENARIO_ALLOWANCE 1.1

/* A unit is a scenario or a block, whose cases go to the same shard. */
struct unit {
    unsigned number, shard;
    double ns;
};

/* Every machine must arrive at the same split. The weight therefore ignores whatever may differ
 * between machines: locks, privileges, hardware counters and the scheduler's tick. */
static double weight_of(struct plan_case planned)
{
    bool may_run_elsewhere =
        planned.lock->ops->unavailable || planned.workload->flags & WORKLOAD_PACED;
    planned.slice_ns = USUAL_SLICE_NS;
    return planned.skip_reason && !may_run_elsewhere
               ? 1
               : round(plan_trial_ns(&planned)) * (1 + planned.latency);
}

static int by_number(const void *left, const void *right)
{
    const struct unit *a = left, *b = right;
    return (a->number > b->number) - (a->number < b->number);
}

static int longest_first(const void *left, const void *right)
{
    const struct unit *a = left, *b = right;
    return a->ns != b->ns ? (a->ns < b->ns) - (a->ns > b->ns) : by_number(left, right);
}

struct split {
    struct unit *units; /* by number */
    double longest_ns;
};

/* Each unit, longest first, goes to the shard with the least so far (Graham, "Bounds on
 * Multiprocessing Timing Anomalies", 1969). */
static struct split split_plan(const struct plan *plan, bool by_scenario, unsigned shards)
{
    unsigned count = by_scenario ? plan->scenario_count : plan->block_count;
    struct split split = {.units = NEW(struct unit, count)};
    for (unsigned i = 0; i < count; i++)
        split.units[i].number = i;
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        split.units[by_scenario ? planned->scenario : planned->block].ns += weight_of(*planned);
    }
    qsort(split.units, count, sizeof *split.units, longest_first);
    double *loads = NEW(double, shards);
    for (struct unit *unit = split.units; unit < split.units + count; unit++) {
        for (unsigned shard = 1; shard < shards; shard++)
            if (loads[shard] < loads[unit->shard])
                unit->shard = shard;
        loads[unit->shard] += unit->ns;
        split.longest_ns = fmax(split.longest_ns, loads[unit->shard]);
    }
    free(loads);
    qsort(split.units, count, sizeof *split.units, by_number);
    return split;
}

void plan_shard(struct plan *plan, unsigned index, unsigned count)
{
    struct split scenarios = split_plan(plan, true, count), blocks = split_plan(plan, false, count);
    bool by_scenario = plan->scenario_count >= count &&
                       scenarios.longest_ns <= SCENARIO_ALLOWANCE * blocks.longest_ns;
    size_t kept = 0;
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        if ((by_scenario ? scenarios.units[planned->scenario] : blocks.units[planned->block])
                .shard == index - 1)
            plan->cases[kept++] = *planned;
    }
    plan->case_count = kept;
    free(scenarios.units);
    free(blocks.units);
    plan_imply_budget(plan);
}
