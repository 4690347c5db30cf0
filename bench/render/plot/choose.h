/* Which pictures a set of results deserves. */
#ifndef BENCH_RENDER_PLOT_CHOOSE_H
#define BENCH_RENDER_PLOT_CHOOSE_H

#include "bench/render/plot/picture.h"

/* Every picture of every tier, job by job, each with a name of its own. Each case that has
 * a throughput is in a picture of TIER_MAIN, and each that failed is named in one. */
struct gallery choose_pictures(const struct results *results);

/* Drops the last tiers until the number of pictures is comfortable, but always keeps the first.
 * Returns NULL, or a description of what it dropped for the caller to free: "12 more pictures
 * (speed-up, CPU cost)". */
char *choose_fewer(struct gallery *gallery);

#endif
