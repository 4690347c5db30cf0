/* Finds the thread counts at which a new part of the machine comes into use, and chooses a short
 * list of counts that shows what happens there. */
#include "bench/machine/placement.h"

#include "bench/base/memory.h"
#include "bench/machine/levels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What the threads so far have brought into use. */
struct in_use {
    bool groups[LEVEL_COUNT][MAX_TOPOLOGY_CPUS];
    bool cpus[MAX_TOPOLOGY_CPUS];
    bool smt;
};

/* Marks `cpu` as used. Returns the name of the widest part of the machine that it brings into use,
 * or NULL. */
static const char *take(struct in_use *in_use, const struct topology *topology,
                        const struct cpu *cpu)
{
    bool is_new[LEVEL_COUNT];
    for (enum level level = 0; level < LEVEL_COUNT; level++) {
        is_new[level] = !in_use->groups[level][level_group(level, cpu)];
        in_use->groups[level][level_group(level, cpu)] = true;
    }
    in_use->cpus[cpu - topology->cpus] = true;
    if (!is_new[LEVEL_CORE] && !in_use->smt) {
        in_use->smt = true;
        return "smt";
    }
    /* Some firmware and hypervisors give each core a package or a last-level cache of its own,
     * which says nothing about distance. */
    is_new[LEVEL_PACKAGE] &= topology->package_count < topology->core_count;
    is_new[LEVEL_CACHE] &= topology->cache_count < topology->core_count;
    if (is_new[LEVEL_NODE] && topology->node_count < topology->package_count)
        return level_name(LEVEL_NODE);
    for (enum level level = 0; level < LEVEL_CORE; level++)
        if (is_new[level])
            return level_name(level);
    return NULL;
}

struct boundaries placement_boundaries(const struct topology *topology,
                                       const struct cpu_order *order)
{
    struct boundaries boundaries = {0};
    struct in_use *in_use = NEW(struct in_use, 1);
    unsigned threads = 0;
    for (; threads < order->count; threads++) {
        const struct cpu *cpu = topology_cpu(topology, order->items[threads]);
        if (in_use->cpus[cpu - topology->cpus])
            break; /* a list that names a CPU twice is oversubscribed from here on */
        const char *kind = take(in_use, topology, cpu);
        if (kind && threads > 0)
            *APPEND(boundaries.items, boundaries.count) = (struct boundary){threads, kind};
    }
    *APPEND(boundaries.items, boundaries.count) = (struct boundary){threads, "cpus"};
    free(in_use);
    return boundaries;
}

#define USUAL_COUNTS 12
/* This limit leaves room for counts in the widest gaps. It is enough for 1, 2 and one boundary of
 * each kind. */
#define MOST_COUNTS_AT_BOUNDARIES (MAX_AUTO_THREAD_COUNTS - 2)
/* Beyond USUAL_COUNTS, only neighbours further apart than this get a count between them. */
#define WIDE_GAP_RATIO 2.5

/* Ascending, without repeats. */
struct counts {
    unsigned items[MAX_AUTO_THREAD_COUNTS];
    size_t count;
};

static void add_count(struct counts *counts, unsigned threads)
{
    size_t at = 0;
    while (at < counts->count && counts->items[at] < threads)
        at++;
    if (counts->count == MAX_AUTO_THREAD_COUNTS ||
        (at < counts->count && counts->items[at] == threads))
        return;
    memmove(&counts->items[at + 1], &counts->items[at], (counts->count - at) * sizeof(unsigned));
    counts->items[at] = threads;
    counts->count++;
}

/* Adds the first `most` boundaries of a kind and the counts just past them, or none if they do not
 * all fit. */
static void add_boundaries(struct counts *counts, const struct boundaries *boundaries,
                           const char *kind, size_t most)
{
    struct counts with = *counts;
    for (size_t i = 0; i < boundaries->count && most > 0; i++) {
        if (strcmp(boundaries->items[i].kind, kind) != 0)
            continue;
        add_count(&with, boundaries->items[i].threads);
        add_count(&with, boundaries->items[i].threads + 1);
        most--;
    }
    if (with.count <= MOST_COUNTS_AT_BOUNDARIES)
        *counts = with;
}

/* Rates a thread count for the list. A boundary rates above any other count, and a round number
 * above a less round one. */
static int appeal(const struct boundaries *boundaries, unsigned threads)
{
    int roundness = __builtin_ctz(threads);
    for (size_t i = 0; i < boundaries->count; i++)
        if (boundaries->items[i].threads == threads)
            return 32 + roundness;
    return roundness;
}

/* The most appealing count in the middle half of a gap, on a logarithmic axis. */
static unsigned count_between(const struct boundaries *boundaries, unsigned low, unsigned high)
{
    double quarter = pow((double)high / low, 0.25);
    unsigned best = (unsigned)ceil(low * quarter);
    for (unsigned threads = best + 1; threads <= high / quarter; threads++)
        if (appeal(boundaries, threads) > appeal(boundaries, best))
            best = threads;
    return best;
}

static bool fill_widest_gap(struct counts *counts, const struct boundaries *boundaries)
{
    double widest = counts->count < USUAL_COUNTS ? 1 : WIDE_GAP_RATIO;
    size_t gap = 0;
    for (size_t i = 1; i < counts->count; i++) {
        double ratio = (double)counts->items[i] / counts->items[i - 1];
        if (counts->items[i] - counts->items[i - 1] > 1 && ratio > widest) {
            widest = ratio;
            gap = i;
        }
    }
    if (gap == 0 || counts->count == MAX_AUTO_THREAD_COUNTS)
        return false;
    add_count(counts, count_between(boundaries, counts->items[gap - 1], counts->items[gap]));
    return true;
}

size_t placement_auto_threads(const struct topology *topology, const struct cpu_order *order,
                              unsigned counts[MAX_AUTO_THREAD_COUNTS])
{
    static const char *const by_weight[] = {"cpus", "smt", "package", "node", "kind", "cache"};
    struct boundaries boundaries = placement_boundaries(topology, order);
    struct counts chosen = {{1, 2}, 2};
    for (size_t i = 0; i < COUNT_OF(by_weight); i++)
        add_boundaries(&chosen, &boundaries, by_weight[i], 1);
    for (size_t i = 0; i < COUNT_OF(by_weight); i++)
        add_boundaries(&chosen, &boundaries, by_weight[i], boundaries.count);
    while (fill_widest_gap(&chosen, &boundaries))
        continue;
    free(boundaries.items);
    memcpy(counts, chosen.items, chosen.count * sizeof(unsigned));
    return chosen.count;
}
