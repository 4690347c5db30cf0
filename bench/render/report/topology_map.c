#include "bench/render/report/sections.h"

#include "bench/analysis/sites.h"

#include <stdlib.h>

static const char *const group_names[] = {
    [SITE_PACKAGE] = "socket", [SITE_NODE] = "NUMA node", [SITE_CACHE] = "cache"};

/* The widest level at which two CPUs part. */
static size_t parting_level(const struct site *a, const struct site *b)
{
    size_t level = 0;
    while (level < SITE_CPU && a->place[level] == b->place[level])
        level++;
    return level;
}

static void close_groups(struct text *out, size_t from, const bool *shown)
{
    for (size_t level = from; level < SITE_CPU; level++)
        text_append(out, shown[level] ? "</div>" : "");
}

static void open_groups(struct text *out, size_t from, const bool *shown, const struct site *site)
{
    for (size_t level = from; level < SITE_CORE; level++)
        if (shown[level] && site->place[level] >= 0)
            text_printf(out, "\n<div><b>%s %g</b>", group_names[level], site->place[level]);
        else if (shown[level])
            text_printf(out, "\n<div><b>no %s</b>", group_names[level]);
    text_append(out, from <= SITE_CORE ? "<div class=\"core\">" : " ");
}

void topology_map_append(const json_t *topology, struct text *out)
{
    struct sites sites = sites_of_topology(topology);
    sites_sort_by_place(&sites);
    /* A level that splits nothing further would only add a border. */
    bool shown[SITE_LEVELS] = {[SITE_PACKAGE] = true, [SITE_CORE] = true};
    for (size_t i = 1; i < sites.count; i++)
        shown[parting_level(&sites.items[i - 1], &sites.items[i])] = true;

    for (size_t i = 0; i < sites.count; i++) {
        const struct site *site = &sites.items[i];
        size_t level = i ? parting_level(site - 1, site) : SITE_PACKAGE;
        if (i == 0)
            text_append(out, "<figure><div class=\"topology\">");
        else
            close_groups(out, level, shown);
        open_groups(out, level, shown, site);
        text_printf(out, "%g", site->place[SITE_CPU]);
    }
    if (sites.count) {
        close_groups(out, SITE_PACKAGE, shown);
        text_append(out, "</div>\n<figcaption>The usable CPUs by number; each small box is a core."
                         "</figcaption></figure>\n");
    }
    free(sites.items);
}
