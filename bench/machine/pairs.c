/* The pairs of CPUs behind a core-to-core heat map. */
#include "bench/machine/placement.h"

#include "bench/base/memory.h"
#include "bench/machine/levels.h"

#include <stdlib.h>

#define SAMPLE_CPUS 32 /* 496 pairs */

struct sample {
    bool has[MAX_TOPOLOGY_CPUS]; /* by position in the topology */
    unsigned count;
};

static void sample_add(struct sample *sample, size_t position)
{
    if (sample->count < SAMPLE_CPUS && !sample->has[position]) {
        sample->has[position] = true;
        sample->count++;
    }
}

/* Returns a bit for each level at which the two CPUs are in different groups. */
static unsigned distance(const struct cpu *a, const struct cpu *b)
{
    unsigned bits = 0;
    for (enum level level = 0; level < LEVEL_COUNT; level++)
        bits |= (unsigned)(level_group(level, a) != level_group(level, b)) << level;
    return bits;
}

static void add_every_distance(struct sample *sample, const struct topology *topology)
{
    bool seen[1 << LEVEL_COUNT] = {0};
    for (unsigned a = 0; a < topology->cpu_count; a++) {
        for (unsigned b = a + 1; b < topology->cpu_count; b++) {
            unsigned bits = distance(&topology->cpus[a], &topology->cpus[b]);
            if (seen[bits])
                continue;
            seen[bits] = true;
            sample_add(sample, a);
            sample_add(sample, b);
        }
    }
}

static void fill_evenly(struct sample *sample, const struct topology *topology)
{
    struct cpu_order order = placement_order(topology, PLACEMENT_SCATTER);
    for (unsigned i = 0; i < order.count; i++)
        sample_add(sample, (size_t)(topology_cpu(topology, order.items[i]) - topology->cpus));
    free(order.items);
}

struct cpu_order placement_pairs(const struct topology *topology)
{
    struct sample sample = {0};
    add_every_distance(&sample, topology);
    fill_evenly(&sample, topology);

    struct cpu_order pairs = {0};
    for (unsigned a = 0; a < topology->cpu_count; a++) {
        for (unsigned b = a + 1; sample.has[a] && b < topology->cpu_count; b++) {
            if (!sample.has[b])
                continue;
            *APPEND(pairs.items, pairs.count) = topology->cpus[a].os_index;
            *APPEND(pairs.items, pairs.count) = topology->cpus[b].os_index;
        }
    }
    return pairs;
}
