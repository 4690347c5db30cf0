/* The CPUs that a run may use, flattened from hwloc's tree. */
#ifndef BENCH_MACHINE_TOPOLOGY_H
#define BENCH_MACHINE_TOPOLOGY_H

#include "bench/base/error.h"

#include <stddef.h>

struct hwloc_bitmap_s;
struct hwloc_topology;

/* The most that Linux can be built for. */
#define MAX_TOPOLOGY_CPUS 8192

/* All but `os_index` are numbered densely from 0 over the usable CPUs, and are always there: where
 * hwloc has no core, cache, node or package for a CPU, the nearest thing stands in. */
struct cpu {
    unsigned os_index;
    unsigned core;
    unsigned cache; /* the group that shares the last-level cache */
    unsigned node;
    unsigned package;
    unsigned kind;    /* 0 is the slowest */
    unsigned sibling; /* how many usable CPUs of its core come before it */
};

struct topology {
    struct cpu *cpus; /* in hwloc's logical order */
    unsigned cpu_count, core_count, cache_count, node_count, package_count, kind_count;
    bool is_this_machine;           /* false: binding would do nothing, and nothing may be run */
    const struct cpu **by_os_index; /* ascending */
    struct hwloc_topology *hwloc;   /* the whole machine, with the CPUs that taskset excludes */
    struct hwloc_bitmap_s *usable;
};

/* With NULL, this machine within the process's binding and cpuset. Otherwise another machine, from
 * an hwloc XML file or a synthetic description. */
bool topology_load(struct topology *topology, const char *description, struct error *error);
void topology_free(struct topology *topology);
/* NULL if that CPU is not usable. */
const struct cpu *topology_cpu(const struct topology *topology, unsigned os_index);

/* Tells fast cores from slow ones, for topology_load. Sets `kind_count` and each CPU's `kind`,
 * which must start as 0. */
void kinds_assign(struct topology *topology);

#endif
