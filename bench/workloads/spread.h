/* Work that varies around its mean. With fixed delays, threads fall into step and take turns that
 * no program would. */
#ifndef BENCH_WORKLOADS_SPREAD_H
#define BENCH_WORKLOADS_SPREAD_H

#include "bench/workloads/arena.h"

#include <stdint.h>

enum spread { SPREAD_FIXED, SPREAD_UNIFORM, SPREAD_EXPONENTIAL };

/* Indexed by enum spread; ends with NULL. */
extern const char *const spread_names[];

/* The distribution is cut into this many equally likely parts, and a draw is the mean of one. */
#define SPREAD_BITS 10
#define SPREAD_PARTS (1U << SPREAD_BITS)
#define SPREAD_UNIT 4096     /* a factor of 1 */
#define SPREAD_MOST_FACTOR 8 /* in the tail of the exponential */

/* One thread's draws. It has a stream of its own, so the workload's keys are the same with any. */
struct spreader {
    const uint16_t *factors; /* NULL if work is fixed */
    uint64_t state;
};

/* Uniform work lies between nothing and twice the mean. */
struct spreader spreader_new(struct arena *arena, enum spread spread, uint64_t seed);

/* The top bits of a linear congruential generator, with the constants of Knuth's MMIX, are random
 * enough for this and cost one multiplication. */
static inline uint64_t spreader_draw(struct spreader *spreader, uint64_t mean)
{
    spreader->state = spreader->state * 6364136223846793005U + 1442695040888963407U;
    uint64_t factor = spreader->factors[spreader->state >> (64 - SPREAD_BITS)];
    return (mean * factor + SPREAD_UNIT / 2) / SPREAD_UNIT;
}

#endif
