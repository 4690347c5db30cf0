/* A model of caches that keep each other coherent, and of nothing else. */
#ifndef BENCH_CHECK_EXPLORE_COHERENCE_H
#define BENCH_CHECK_EXPLORE_COHERENCE_H

#include "bench/check/explore/machine.h"
#include "bench/check/explore/traffic.h"

struct moves {
    uint64_t all, remote;
};

/* Runs `part` as machine_run does, once in a process. With `never_sleeps`, a thread that polls its
 * own cache in vain is passed over until that changes, which a lock that counts its polls before it
 * sleeps would notice. */
void coherence_run(const struct traffic_layout *layout, bool never_sleeps, void (*part)(void));
/* The moves since it was last called. */
struct moves coherence_take_moves(void);
/* A thread has got somewhere, so there is no stall. */
void coherence_progress(void);

#endif
