/* How many threads a group of cases runs, and where. */
#ifndef BENCH_PLAN_SEATS_H
#define BENCH_PLAN_SEATS_H

#include "bench/machine/placement.h"
#include "bench/plan/layers.h"

struct seating {
    const char *placement;
    struct cpu_order order; /* borrowed */
    unsigned threads;
    unsigned cpu_count; /* distinct CPUs that the threads have */
    bool pinned;
};

static inline unsigned seating_cpu(const struct seating *seating, unsigned thread)
{
    return seating->order.items[thread % seating->order.count];
}

/* The most threads that share one CPU. */
static inline unsigned seating_depth(const struct seating *seating)
{
    return (seating->threads + seating->cpu_count - 1) / seating->cpu_count;
}

/* Starts as {0}. */
struct seatings {
    struct seating *items;
    size_t count;
    struct cpu_order *orders; /* what the seatings borrow */
    size_t order_count;
};

/* The caller frees `seatings` even after a failure. */
bool seatings_choose(struct seatings *seatings, const struct layers *layers,
                     const struct topology *topology, struct error *error);
void seatings_free(struct seatings *seatings);

#endif
