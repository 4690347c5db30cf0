/* Counting the cache lines that a lock moves, with its real code on the simulated machine. */
#ifndef BENCH_CHECK_EXPLORE_TRAFFIC_H
#define BENCH_CHECK_EXPLORE_TRAFFIC_H

#include "bench/check/check.h"

#define TRAFFIC_MAX_THREADS 256

/* Where each thread runs. Threads on one core share its cache. */
struct traffic_layout {
    uint32_t threads, cpus, nodes, packages;
    struct traffic_cpu {
        uint32_t core, node, package;
    } places[TRAFFIC_MAX_THREADS];
};

/* Each is for one acquisition, on average. */
struct traffic {
    double moves;
    double remote_moves; /* those of them that cross between nodes */
    double hand_offs;    /* the share of acquisitions that follow another thread's */
};

/* Every thread takes the lock, writes one cache line, releases, and comes straight back. `traffic`
 * is filled if the finding is CHECK_OK. It forks, as check_property does. */
void traffic_count(const struct check_subject *subject, const struct traffic_layout *layout,
                   const struct check_effort *effort, struct check_finding *finding,
                   struct traffic *traffic);

#endif
