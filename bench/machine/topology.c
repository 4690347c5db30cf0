/* hwloc's tree is never restricted, only filtered while it is flattened: restricting loses the
 * nodes of excluded CPUs, and fails an assertion in some releases. */
#include "bench/machine/topology.h"

#include "bench/base/memory.h"
#include "bench/machine/foreign.h"

#include <errno.h>
#include <hwloc.h>
#include <stdlib.h>
#include <string.h>

/* hwloc leaves out what a cpuset forbids and what is offline, but knows nothing of taskset. */
static bool find_usable(struct topology *topology, struct error *error)
{
    hwloc_const_cpuset_t all = hwloc_topology_get_topology_cpuset(topology->hwloc);
    topology->usable = hwloc_bitmap_alloc_full();
    if (!topology->usable)
        memory_exhausted();
    if (topology->is_this_machine &&
        hwloc_get_cpubind(topology->hwloc, topology->usable, HWLOC_CPUBIND_THREAD) != 0)
        return FAIL(error, "cannot tell which CPUs this process may use: %s", strerror(errno));
    if (hwloc_bitmap_and(topology->usable, topology->usable, all) != 0)
        memory_exhausted();
    return true;
}

static hwloc_obj_t ancestor_or(hwloc_obj_t pu, hwloc_obj_type_t type, hwloc_obj_t stand_in)
{
    for (hwloc_obj_t at = pu; at; at = at->parent)
        if (at->type == type)
            return at;
    return stand_in;
}

static hwloc_obj_t last_cache_or(hwloc_obj_t pu, hwloc_obj_t stand_in)
{
    hwloc_obj_t last = stand_in;
    for (hwloc_obj_t at = pu; at; at = at->parent)
        if (hwloc_obj_type_is_dcache(at->type))
            last = at;
    return last;
}

/* The nearest object with memory attached, so that two kinds of memory beside the same CPUs make
 * one node. CPUs with no usable memory nearby form a node of their own. */
static hwloc_obj_t node_of(hwloc_obj_t pu)
{
    hwloc_obj_t at = pu;
    while (at->memory_arity == 0 && at->parent &&
           hwloc_bitmap_isequal(at->parent->nodeset, pu->nodeset))
        at = at->parent;
    return at;
}

/* Numbers objects as they are first met. Their own OS numbers may be missing, sparse or doubled. */
struct numbering {
    hwloc_obj_t *objects;
    unsigned count;
};

static unsigned number_of(struct numbering *numbering, hwloc_obj_t object)
{
    for (unsigned i = numbering->count; i-- > 0;)
        if (numbering->objects[i] == object)
            return i;
    *APPEND(numbering->objects, numbering->count) = object;
    return numbering->count - 1;
}

static unsigned finish_numbering(struct numbering *numbering)
{
    free(numbering->objects);
    return numbering->count;
}

static void flatten(struct topology *topology)
{
    struct numbering cores = {0}, caches = {0}, nodes = {0}, packages = {0};
    hwloc_obj_t pu = NULL;
    while ((pu = hwloc_get_next_obj_by_type(topology->hwloc, HWLOC_OBJ_PU, pu))) {
        if (!hwloc_bitmap_isset(topology->usable, pu->os_index))
            continue;
        hwloc_obj_t package =
            ancestor_or(pu, HWLOC_OBJ_PACKAGE, hwloc_get_root_obj(topology->hwloc));
        struct cpu *cpu = APPEND(topology->cpus, topology->cpu_count);
        cpu->os_index = pu->os_index;
        cpu->core = number_of(&cores, ancestor_or(pu, HWLOC_OBJ_CORE, pu));
        cpu->cache = number_of(&caches, last_cache_or(pu, package));
        cpu->node = number_of(&nodes, node_of(pu));
        cpu->package = number_of(&packages, package);
        if (cpu > topology->cpus && cpu[-1].core == cpu->core)
            cpu->sibling = cpu[-1].sibling + 1;
    }
    topology->core_count = finish_numbering(&cores);
    topology->cache_count = finish_numbering(&caches);
    topology->node_count = finish_numbering(&nodes);
    topology->package_count = finish_numbering(&packages);
}

static int compare_os_index(const void *left, const void *right)
{
    const struct cpu *a = *(const struct cpu *const *)left, *b = *(const struct cpu *const *)right;
    return (a->os_index > b->os_index) - (a->os_index < b->os_index);
}

static bool fill(struct topology *topology, const char *description, struct error *error)
{
    if (description && !foreign_load(topology->hwloc, description, error))
        return false;
    if (!description && hwloc_topology_load(topology->hwloc) != 0)
        return FAIL(error, "hwloc cannot read this machine's topology: %s", strerror(errno));
    topology->is_this_machine = !description && hwloc_topology_is_thissystem(topology->hwloc);
    if (!find_usable(topology, error))
        return false;
    flatten(topology);
    if (topology->cpu_count == 0 || topology->cpu_count > MAX_TOPOLOGY_CPUS)
        return FAIL(error, "the topology has %u usable CPUs, and must have 1 to %d",
                    topology->cpu_count, MAX_TOPOLOGY_CPUS);
    kinds_assign(topology);

    topology->by_os_index = NEW(const struct cpu *, topology->cpu_count);
    for (unsigned i = 0; i < topology->cpu_count; i++)
        topology->by_os_index[i] = &topology->cpus[i];
    qsort(topology->by_os_index, topology->cpu_count, sizeof(struct cpu *), compare_os_index);
    return true;
}

/* hwloc's plug-ins find devices, and bring in X11, OpenCL and libxml2 to do so. Every trial forks,
 * and with those libraries mapped a fork takes twice as long. */
static int init_without_plugins(hwloc_topology_t *hwloc)
{
    static const char variable[] = "HWLOC_PLUGINS_PATH";
    bool ours = !getenv(variable) && setenv(variable, "", 0) == 0;
    int status = hwloc_topology_init(hwloc);
    if (ours)
        unsetenv(variable);
    return status;
}

bool topology_load(struct topology *topology, const char *description, struct error *error)
{
    *topology = (struct topology){0};
    if ((description ? hwloc_topology_init : init_without_plugins)(&topology->hwloc) != 0)
        return FAIL(error, "cannot start hwloc: %s", strerror(errno));
    if (fill(topology, description, error))
        return true;
    topology_free(topology);
    return false;
}

void topology_free(struct topology *topology)
{
    if (topology->hwloc)
        hwloc_topology_destroy(topology->hwloc);
    hwloc_bitmap_free(topology->usable);
    free(topology->by_os_index);
    free(topology->cpus);
    *topology = (struct topology){0};
}

const struct cpu *topology_cpu(const struct topology *topology, unsigned os_index)
{
    const struct cpu *wanted = &(struct cpu){.os_index = os_index};
    const struct cpu *const *found = bsearch(&wanted, topology->by_os_index, topology->cpu_count,
                                             sizeof(struct cpu *), compare_os_index);
    return found ? *found : NULL;
}
