/* Where CPUs lie in the topology that a result file records. */
#ifndef BENCH_ANALYSIS_SITES_H
#define BENCH_ANALYSIS_SITES_H

#include <jansson.h>

/* From the widest group in. */
enum site_level { SITE_PACKAGE, SITE_NODE, SITE_CACHE, SITE_CORE, SITE_CPU, SITE_LEVELS };

struct site {
    double place[SITE_LEVELS]; /* -1 where not known */
    size_t position;           /* set by sites_sort_by_place */
};

/* The caller frees `items`. */
struct sites {
    struct site *items;
    size_t count;
};

/* Sorted by CPU; empty unless `topology` is that of machine_describe. */
struct sites sites_of_topology(const json_t *topology);
/* Also drops repeats. */
void sites_sort_by_cpu(struct sites *sites);
/* Puts CPUs that share something next to each other. */
void sites_sort_by_place(struct sites *sites);
/* In sites sorted by CPU. NULL if there is none. */
const struct site *sites_find(const struct sites *sites, double cpu);

#endif
