#include "bench/render/plot/kinds.h"

#include "bench/analysis/sites.h"
#include "bench/base/units.h"
#include "bench/render/labels.h"
#include "bench/render/plot/caption.h"

#include <math.h>
#include <stdlib.h>

struct pair {
    struct values map; /* the facets but for the CPUs */
    struct entry *entry;
};

static struct sites sites_in_use(const struct pair *pairs, size_t count, const json_t *topology)
{
    struct sites known = sites_of_topology(topology),
                 used = {NEW(struct site, 2 * count), 2 * count};
    for (size_t i = 0; i < used.count; i++) {
        unsigned cpu = pairs[i / 2].entry->result->cpus[i % 2];
        const struct site *site = sites_find(&known, cpu);
        used.items[i] = site ? *site : (struct site){.place[SITE_CPU] = cpu};
    }
    free(known.items);
    sites_sort_by_cpu(&used);
    return used;
}

static void lay_out_axes(struct picture *picture, struct sites *sites)
{
    picture->x = (struct axis){.title = memory_copy_string("CPU"), .unit = UNIT_NAMES};
    picture->y = (struct axis){.title = memory_copy_string("CPU"), .unit = UNIT_NAMES};
    struct panel *panel = picture_add_panel(picture, "");
    sites_sort_by_place(sites);
    for (size_t i = 0; i < sites->count; i++) {
        struct site *site = &sites->items[i];
        strings_add(&picture->x.names, label_number(site->place[SITE_CPU]).text);
        strings_add(&picture->y.names, label_number(site->place[SITE_CPU]).text);
        if (i > 0 && site->place[SITE_PACKAGE] != site[-1].place[SITE_PACKAGE])
            *APPEND(panel->dividers, panel->divider_count) =
                (struct divider){(double)i - 0.5, "socket"};
        else if (i > 0 && site->place[SITE_NODE] != site[-1].place[SITE_NODE])
            *APPEND(panel->dividers, panel->divider_count) =
                (struct divider){(double)i - 0.5, "NUMA node"};
    }
    sites_sort_by_cpu(sites);
}

static int by_position(const void *left, const void *right)
{
    const struct tile *a = left, *b = right;
    return a->row != b->row ? (a->row > b->row) - (a->row < b->row)
                            : (a->column > b->column) - (a->column < b->column);
}

/* A trial passes the line both ways, so a pair measured in one order stands for the other too. */
static void mirror_cells(struct picture *picture)
{
    size_t measured = picture->tile_count;
    qsort(picture->tiles, measured, sizeof *picture->tiles, by_position);
    for (size_t i = 0; i < measured; i++) {
        struct tile twin = picture->tiles[i];
        twin.row = picture->tiles[i].column;
        twin.column = picture->tiles[i].row;
        if (!bsearch(&twin, picture->tiles, measured, sizeof twin, by_position))
            *APPEND(picture->tiles, picture->tile_count) = twin;
    }
}

static bool has_latency(const struct pair *pair)
{
    return isfinite(1e9 / pair->entry->member->throughput.median);
}

static void add_map(const struct plot_job *plot_job, const struct pair *pairs, size_t count)
{
    struct picture *picture =
        gallery_add(plot_job->gallery, PICTURE_HEAT, TIER_MAIN, plot_job->workload, "core-to-core");
    caption_set(picture, plot_job, &pairs->map, "core-to-core latency");
    picture->second = (struct axis){.title = memory_copy_string("one-way latency (ns)")};
    const json_t *machine = plot_job->results->runs[pairs->entry->result->run].machine;
    struct sites sites = sites_in_use(pairs, count, json_object_get(machine, "topology"));
    lay_out_axes(picture, &sites);

    struct absences absences = {0};
    for (size_t i = 0; i < count; i++) {
        struct entry *entry = pairs[i].entry;
        struct curve alone = {entry->facets, &(struct stop){0, entry}, .stop_count = 1};
        absences_add(&absences, &alone, NULL, &pairs->map);
        struct estimate passes = entry->member->throughput;
        picture->unsettled |= case_is_unsettled(entry->result);
        if (has_latency(&pairs[i]))
            *APPEND(picture->tiles, picture->tile_count) =
                (struct tile){sites_find(&sites, entry->result->cpus[0])->position,
                              sites_find(&sites, entry->result->cpus[1])->position, 1,
                              .value = {1e9 / passes.median, 1e9 / passes.high, 1e9 / passes.low}};
    }
    mirror_cells(picture);
    strings_printf(
        &picture->notes,
        "Medians of half a round trip; the data file has their intervals. A blank was not "
        "measured.%s",
        picture->panels->divider_count ? " Thick lines part sockets, thin ones NUMA nodes." : "");
    absences_report(&absences, picture);
    free(sites.items);
}

static int by_map(const void *left, const void *right)
{
    const struct pair *a = left, *b = right;
    int order = values_compare(&a->map, &b->map);
    return order ? order : case_compare(a->entry->result, b->entry->result, CASE_CPUS);
}

void pairs_add(const struct plot_job *plot_job)
{
    size_t count = plot_job->entry_count;
    struct pair *pairs = NEW(struct pair, count);
    for (size_t i = 0; i < count; i++) {
        pairs[i] = (struct pair){values_copy(&plot_job->entries[i].facets), &plot_job->entries[i]};
        facets_remove_threads(&pairs[i].map);
        facets_remove(&pairs[i].map, FACET_PLACEMENT);
    }
    qsort(pairs, count, sizeof *pairs, by_map);
    for (size_t first = 0, end = 0; first < count; first = end) {
        bool any = false;
        while (end < count && values_compare(&pairs[first].map, &pairs[end].map) == 0)
            any |= has_latency(&pairs[end++]);
        if (any)
            add_map(plot_job, &pairs[first], end - first);
    }
    for (size_t i = 0; i < count; i++)
        values_free(&pairs[i].map);
    free(pairs);
}
