/* Where threads go: pure functions of a topology. */
#ifndef BENCH_MACHINE_PLACEMENT_H
#define BENCH_MACHINE_PLACEMENT_H

#include "bench/machine/topology.h"

enum placement { PLACEMENT_CORES, PLACEMENT_COMPACT, PLACEMENT_SCATTER, PLACEMENT_NONE };

/* Indexed by enum placement; ends with NULL. */
extern const char *const placement_names[];
/* The placement of a case whose CPUs were listed one by one. */
#define PLACEMENT_LISTED "cpus"

/* OS CPU numbers. Thread i runs on items[i % count]. The caller frees `items`. */
struct cpu_order {
    unsigned *items;
    unsigned count;
};

/* Every usable CPU once. PLACEMENT_NONE pins nothing, but gets the order of PLACEMENT_CORES so
 * that it has boundaries and thread counts too. */
struct cpu_order placement_order(const struct topology *topology, enum placement placement);

/* A boundary is a thread count after which one more thread brings a new part of the machine into
 * use. */
struct boundary {
    unsigned threads;
    const char *kind; /* "cache", "node", "package", "kind", "smt" or "cpus" (all are in use) */
};

/* Ascending, one per thread count. The caller frees `items`. */
struct boundaries {
    struct boundary *items;
    size_t count;
};

/* `order` may be any list of usable CPUs, such as the user's own. */
struct boundaries placement_boundaries(const struct topology *topology,
                                       const struct cpu_order *order);

#define MAX_AUTO_THREAD_COUNTS 16

/* Fills `counts` with about a dozen ascending thread counts, and returns how many. */
size_t placement_auto_threads(const struct topology *topology, const struct cpu_order *order,
                              unsigned counts[MAX_AUTO_THREAD_COUNTS]);

/* Pairs of CPUs, flat: items[2i] and items[2i + 1]. All pairs of a small machine; on a large one,
 * all pairs of a sample of CPUs that has siblings, neighbours, and other nodes and packages. */
struct cpu_order placement_pairs(const struct topology *topology);

#endif
