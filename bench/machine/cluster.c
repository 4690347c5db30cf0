#include "bench/machine/cluster.h"

#include "bench/machine/levels.h"

#include <hwloc.h>

const char *const cluster_names[] = {"auto", "node", "cache", "package", NULL};

enum cluster cluster_resolve(enum cluster cluster, const struct topology *topology)
{
    if (cluster != CLUSTER_AUTO)
        return cluster;
    /* Some Arm servers show no cache beyond each core's own, which would group nothing. */
    bool has_groups = hwloc_get_nbobjs_by_type(topology->hwloc, HWLOC_OBJ_L3CACHE) > 0;
    return topology->node_count == 1 && has_groups ? CLUSTER_CACHE : CLUSTER_NODE;
}

static enum level level_of(enum cluster cluster)
{
    return cluster == CLUSTER_CACHE     ? LEVEL_CACHE
           : cluster == CLUSTER_PACKAGE ? LEVEL_PACKAGE
                                        : LEVEL_NODE;
}

unsigned cluster_count(enum cluster cluster, const struct topology *topology)
{
    return level_group_count(level_of(cluster), topology);
}

unsigned cluster_of(enum cluster cluster, const struct cpu *cpu)
{
    return level_group(level_of(cluster), cpu);
}
