#include "bench/run/meter.h"

#include "bench/machine/clock.h"
#include "bench/workloads/arrivals.h"

#include <math.h>
#include <sys/resource.h>

#define ATTEMPTS 8

uint64_t meter_counts(const struct crew *crew, uint64_t *ops)
{
    /* If this thread loses its CPU in between, the counts and the clock disagree: read again. */
    uint64_t allowed_ns = 20000 + 500 * (uint64_t)crew->setup.threads;
    for (unsigned attempt = 1;; attempt++) {
        uint64_t start = clock_now_ns();
        for (unsigned i = 0; i < crew->setup.threads; i++)
            ops[i] = worker_ops(crew->workers[i]);
        uint64_t taken = clock_now_ns() - start;
        if (taken <= allowed_ns || attempt == ATTEMPTS)
            return start + taken / 2;
    }
}

struct usage meter_usage(const struct crew *crew, const struct counters *counters)
{
    struct usage usage = {.at_ns = clock_now_ns()};
    for (unsigned i = 0; i < crew->setup.threads; i++) {
        const struct arrivals *arrivals = crew->workers[i]->arrivals;
        usage.cpu_ns += member_cpu_ns(&crew->members[i]);
        usage.idle_ns += arrivals ? arrivals->idle_ns : 0;
    }
    usage.events = counters_read(counters);
    /* getrusage cannot ask about another thread, and the workers must not stop to ask. Their usage
     * is therefore that of the process less that of this thread. */
    struct rusage own, all;
    getrusage(RUSAGE_THREAD, &own);
    getrusage(RUSAGE_SELF, &all);
    for (enum cost cost = 0; cost < COST_KINDS; cost++)
        usage.totals[cost] = NAN;
    usage.totals[COST_VOLUNTARY_SWITCHES] = (double)(all.ru_nvcsw - own.ru_nvcsw);
    usage.totals[COST_INVOLUNTARY_SWITCHES] = (double)(all.ru_nivcsw - own.ru_nivcsw);
    return usage;
}

void meter_costs(const struct usage *before, const struct usage *after, double share,
                 double costs[COST_KINDS])
{
    for (enum cost cost = 0; cost < COST_KINDS; cost++) {
        double growth = after->totals[cost] - before->totals[cost];
        costs[cost] = growth < 0 ? 0 : growth; /* fmax would turn a NAN into 0 */
    }
    double cpu_ns = (double)after->cpu_ns - (double)before->cpu_ns;
    double idle_ns = (double)(after->idle_ns - before->idle_ns);
    costs[COST_CPU_SECONDS] = round(fmax(0, cpu_ns - idle_ns) * share) / 1e9;
    static const enum cost cost_of[COUNTER_KINDS] = {[COUNTER_CYCLES] = COST_CYCLES,
                                                     [COUNTER_INSTRUCTIONS] = COST_INSTRUCTIONS,
                                                     [COUNTER_CACHE_MISSES] = COST_CACHE_MISSES};
    for (enum counter counter = 0; counter < COUNTER_KINDS; counter++)
        costs[cost_of[counter]] =
            round(counters_between(&before->events, &after->events, counter) * share);
}
