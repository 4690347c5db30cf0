#include "bench/analysis/sites.h"

#include "bench/base/json.h"

#include <math.h>
#include <stdlib.h>

static int compare_from(size_t level, const struct site *a, const struct site *b)
{
    while (level < SITE_CPU && a->place[level] == b->place[level])
        level++;
    return (a->place[level] > b->place[level]) - (a->place[level] < b->place[level]);
}

static int by_cpu(const void *a, const void *b)
{
    return compare_from(SITE_CPU, a, b);
}

static int by_place(const void *a, const void *b)
{
    return compare_from(SITE_PACKAGE, a, b);
}

struct sites sites_of_topology(const json_t *topology)
{
    static const char *const keys[SITE_LEVELS] = {"package", "node", "cache", "core", "cpu"};
    struct sites sites = {NEW(struct site, json_array_size(topology)), 0};
    for (size_t i = 0; i < json_array_size(topology); i++) {
        struct site *site = &sites.items[sites.count];
        for (size_t level = 0; level < SITE_LEVELS; level++)
            site->place[level] =
                fmax(json_to_number(json_object_get(json_array_get(topology, i), keys[level])), -1);
        sites.count += site->place[SITE_CPU] >= 0;
    }
    sites_sort_by_cpu(&sites);
    return sites;
}

void sites_sort_by_cpu(struct sites *sites)
{
    qsort(sites->items, sites->count, sizeof *sites->items, by_cpu);
    size_t kept = 0;
    for (size_t i = 0; i < sites->count; i++)
        if (kept == 0 || by_cpu(&sites->items[i], &sites->items[kept - 1]) != 0)
            sites->items[kept++] = sites->items[i];
    sites->count = kept;
}

void sites_sort_by_place(struct sites *sites)
{
    qsort(sites->items, sites->count, sizeof *sites->items, by_place);
    for (size_t i = 0; i < sites->count; i++)
        sites->items[i].position = i;
}

const struct site *sites_find(const struct sites *sites, double cpu)
{
    struct site key = {.place[SITE_CPU] = cpu};
    return bsearch(&key, sites->items, sites->count, sizeof key, by_cpu);
}
