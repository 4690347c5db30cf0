#include "bench/workloads/spread.h"

#include <math.h>

const char *const spread_names[] = {"fixed", "uniform", "exponential", NULL};

/* What the longest `share` of all draws adds to their mean of 1. */
static double mean_of_tail(enum spread spread, double share)
{
    if (spread == SPREAD_UNIFORM)
        return share * (2 - share);
    return share > 0 ? share * (1 - log(share)) : 0;
}

struct spreader spreader_new(struct arena *arena, enum spread spread, uint64_t seed)
{
    if (spread == SPREAD_FIXED)
        return (struct spreader){0};
    uint16_t *factors = ARENA_NEW(arena, uint16_t, SPREAD_PARTS);
    for (unsigned i = 0; i < SPREAD_PARTS; i++) {
        double part = mean_of_tail(spread, (i + 1.0) / SPREAD_PARTS) -
                      mean_of_tail(spread, (double)i / SPREAD_PARTS);
        factors[i] = (uint16_t)lround(part * SPREAD_PARTS * SPREAD_UNIT);
    }
    return (struct spreader){factors, seed};
}
