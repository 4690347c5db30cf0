#include "bench/analysis/stats/estimate.h"

#include "bench/analysis/stats/ranks.h"

#include <math.h>

struct estimate estimate_of(double *values, size_t count)
{
    ranks_sort(values, count);
    struct bounds bounds = ranks_bounds(values, count, ranks_sign_cut(count, RISK));
    return (struct estimate){ranks_median(values, count), bounds.low, bounds.high};
}

struct estimate exactly(double value)
{
    return (struct estimate){value, NAN, NAN};
}

double estimate_margin(struct estimate estimate)
{
    if (!(estimate.median > 0))
        return NAN;
    return fmax(estimate.high - estimate.median, estimate.median - estimate.low) / estimate.median;
}
