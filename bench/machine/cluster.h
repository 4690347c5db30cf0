/* The groups of CPUs that a lock is told are its nodes. Handing a lock over is cheap within one. */
#ifndef BENCH_MACHINE_CLUSTER_H
#define BENCH_MACHINE_CLUSTER_H

#include "bench/machine/topology.h"

enum cluster { CLUSTER_AUTO, CLUSTER_NODE, CLUSTER_CACHE, CLUSTER_PACKAGE };

/* Indexed by enum cluster; ends with NULL. */
extern const char *const cluster_names[];

/* Resolves CLUSTER_AUTO to NUMA nodes if the topology has several, and otherwise to L3 groups. */
enum cluster cluster_resolve(enum cluster cluster, const struct topology *topology);
/* These two take a cluster that is not CLUSTER_AUTO. */
unsigned cluster_count(enum cluster cluster, const struct topology *topology);
unsigned cluster_of(enum cluster cluster, const struct cpu *cpu);

#endif
