/* How many threads a group of cases runs, and where. */
#ifndef BENCH_PLAN_THREAD_LAYOUT_H
#define BENCH_PLAN_THREAD_LAYOUT_H

#include "bench/machine/placement.h"
#include "bench/plan/layers.h"

struct thread_layout {
    const char *placement;
    struct cpu_order order; /* borrowed */
    unsigned threads;
    unsigned cpu_count; /* distinct CPUs that the threads have */
    bool pinned;
};

static inline unsigned thread_layout_cpu(const struct thread_layout *layout, unsigned thread)
{
    return layout->order.items[thread % layout->order.count];
}

/* The most threads that share one CPU. */
static inline unsigned thread_layout_depth(const struct thread_layout *layout)
{
    return (layout->threads + layout->cpu_count - 1) / layout->cpu_count;
}

/* Starts as {0}. */
struct thread_layouts {
    struct thread_layout *items;
    size_t count;
    struct cpu_order *orders; /* what the layouts borrow */
    size_t order_count;
};

/* The caller frees `layouts` even after a failure. */
bool thread_layouts_choose(struct thread_layouts *layouts, const struct layers *layers,
                           const struct topology *topology, struct error *error);
void thread_layouts_free(struct thread_layouts *layouts);

#endif
