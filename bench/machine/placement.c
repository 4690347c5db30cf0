/* Each placement sorts the CPUs in its own way. All start from hwloc's logical order, which keeps
 * every core, cache, node and package together, however they nest. */
#include "bench/machine/placement.h"

#include "bench/base/memory.h"
#include "bench/machine/levels.h"

#include <stdlib.h>

const char *const placement_names[] = {"cores", "compact", "scatter", "none", NULL};

#define SORT_KEYS 4

struct slot {
    unsigned keys[SORT_KEYS]; /* the most significant first */
    unsigned position;        /* in the topology */
};

static int compare_slots(const void *left, const void *right)
{
    const struct slot *a = left, *b = right;
    for (size_t i = 0; i < SORT_KEYS; i++)
        if (a->keys[i] != b->keys[i])
            return a->keys[i] < b->keys[i] ? -1 : 1;
    return 0;
}

/* Among CPUs that share cache, node and package, fast cores come first: the one-thread figure that
 * speed-ups are measured against should not come from a slow core. */
static void sort_by_neighbourhood(struct slot *slots, const struct topology *topology,
                                  bool siblings_last)
{
    unsigned neighbourhood = 0;
    for (unsigned i = 0; i < topology->cpu_count; i++) {
        const struct cpu *cpu = &topology->cpus[i];
        if (i > 0 && (cpu->cache != cpu[-1].cache || cpu->node != cpu[-1].node ||
                      cpu->package != cpu[-1].package))
            neighbourhood++;
        unsigned slowness = topology->kind_count - cpu->kind;
        slots[i] = (struct slot){{siblings_last ? cpu->sibling : 0, neighbourhood, slowness, i}, i};
    }
    qsort(slots, topology->cpu_count, sizeof *slots, compare_slots);
}

/* Takes a CPU from each group of `level` in turn, and keeps the order within each group. SMT
 * siblings come last in `slots`, both before and after the call. */
static void deal(struct slot *slots, const struct topology *topology, enum level level)
{
    unsigned *turns = NEW(unsigned, level_group_count(level, topology));
    for (unsigned i = 0; i < topology->cpu_count; i++) {
        const struct cpu *cpu = &topology->cpus[slots[i].position];
        unsigned group = level_group(level, cpu);
        if (i > 0 && cpu->sibling != topology->cpus[slots[i - 1].position].sibling)
            for (unsigned other = 0; other < level_group_count(level, topology); other++)
                turns[other] = 0;
        slots[i] = (struct slot){{cpu->sibling, turns[group]++, group}, slots[i].position};
    }
    free(turns);
    qsort(slots, topology->cpu_count, sizeof *slots, compare_slots);
}

/* Deals the narrowest level first, so that the widest alternates fastest. Which is which depends
 * on the machine: a node may hold several packages, and a cache may span several nodes. */
static void scatter(struct slot *slots, const struct topology *topology)
{
    static const enum level levels[] = {LEVEL_CACHE, LEVEL_NODE, LEVEL_PACKAGE};
    for (unsigned groups = topology->cpu_count; groups > 1; groups--)
        for (size_t i = 0; i < COUNT_OF(levels); i++)
            if (level_group_count(levels[i], topology) == groups)
                deal(slots, topology, levels[i]);
}

struct cpu_order placement_order(const struct topology *topology, enum placement placement)
{
    struct slot *slots = NEW(struct slot, topology->cpu_count);
    sort_by_neighbourhood(slots, topology, placement != PLACEMENT_COMPACT);
    if (placement == PLACEMENT_SCATTER)
        scatter(slots, topology);

    struct cpu_order order = {NEW(unsigned, topology->cpu_count), topology->cpu_count};
    for (unsigned i = 0; i < order.count; i++)
        order.items[i] = topology->cpus[slots[i].position].os_index;
    free(slots);
    return order;
}
