#include "bench/machine/topology.h"

#include <hwloc.h>
#include <stdlib.h>
#include <string.h>

#if HWLOC_API_VERSION < 0x00020400 /* this hwloc cannot tell kinds of CPU apart */

void kinds_assign(struct topology *topology)
{
    topology->kind_count = 1;
}

#else

/* hwloc makes a kind of every top frequency, and the favoured cores of a uniform processor differ
 * by a few per cent. Cores of one design within this ratio are one kind. */
#define SAME_SPEED_RATIO 1.15

struct attributes {
    struct hwloc_info_s *items;
    unsigned count;
};

/* `members` may be NULL. hwloc 3 hands over the attributes in one struct. */
static bool read_kind(hwloc_topology_t hwloc, int kind, hwloc_bitmap_t members,
                      struct attributes *attributes)
{
#if HWLOC_API_VERSION >= 0x00030000
    struct hwloc_infos_s *infos = NULL;
    if (hwloc_cpukinds_get_info(hwloc, (unsigned)kind, members, NULL, &infos, 0) != 0)
        return false;
    *attributes = (struct attributes){infos->array, infos->count};
    return true;
#else
    return hwloc_cpukinds_get_info(hwloc, (unsigned)kind, members, NULL, &attributes->count,
                                   &attributes->items, 0) == 0;
#endif
}

/* "" if hwloc does not say. */
static const char *kind_info(hwloc_topology_t hwloc, int kind, const char *name)
{
    struct attributes attributes = {0};
    read_kind(hwloc, kind, NULL, &attributes);
    for (unsigned i = 0; i < attributes.count; i++)
        if (strcmp(attributes.items[i].name, name) == 0)
            return attributes.items[i].value;
    return "";
}

static bool same_design(hwloc_topology_t hwloc, int a, int b, const char *name)
{
    return strcmp(kind_info(hwloc, a, name), kind_info(hwloc, b, name)) == 0;
}

static bool same_speed(hwloc_topology_t hwloc, int a, int b, const char *name)
{
    double x = strtod(kind_info(hwloc, a, name), NULL), y = strtod(kind_info(hwloc, b, name), NULL);
    return x <= y * SAME_SPEED_RATIO && y <= x * SAME_SPEED_RATIO;
}

static bool alike(hwloc_topology_t hwloc, int a, int b)
{
    return same_design(hwloc, a, b, "CoreType") && same_design(hwloc, a, b, "CPUPart") &&
           same_speed(hwloc, a, b, "LinuxCapacity") && same_speed(hwloc, a, b, "FrequencyMaxMHz");
}

void kinds_assign(struct topology *topology)
{
    hwloc_topology_t hwloc = topology->hwloc;
    hwloc_bitmap_t members = hwloc_bitmap_alloc();
    int previous = -1;
    topology->kind_count = 1;
    for (int kind = 0; members && kind < hwloc_cpukinds_get_nr(hwloc, 0); kind++) {
        if (!read_kind(hwloc, kind, members, &(struct attributes){0}) ||
            !hwloc_bitmap_intersects(members, topology->usable))
            continue;
        if (previous >= 0 && !alike(hwloc, previous, kind))
            topology->kind_count++;
        previous = kind;
        for (unsigned i = 0; i < topology->cpu_count; i++)
            if (hwloc_bitmap_isset(members, topology->cpus[i].os_index))
                topology->cpus[i].kind = topology->kind_count - 1;
    }
    hwloc_bitmap_free(members);
}

#endif
