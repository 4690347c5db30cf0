#include "bench/run/slices.h"

#include <math.h>
#include <stdbool.h>

/* With halves this close, the window's rate is within a quarter of either's. */
#define DRIFT_FACTOR 1.5
#define CHANGE_FACTOR 4
/* A collapse in the last slice hardly shows in the halves. */
#define COLLAPSE_FACTOR 8

/* By more than the chance of which side of a mark a few operations fall on. */
static bool is_faster(struct mark a, struct mark b, double factor)
{
    double least = (double)a.ops - 1 - sqrt((double)a.ops) / 2;
    double most = (double)b.ops + 1 + sqrt((double)b.ops) / 2;
    return least * (double)b.at_ns > factor * most * (double)a.at_ns;
}

static bool differ(struct mark a, struct mark b, double factor)
{
    return is_faster(a, b, factor) || is_faster(b, a, factor);
}

enum course slices_course(const struct slices *slices)
{
    unsigned count = slices->count, half = count / 2;
    if (half == 0)
        return COURSE_STEADY;
    struct mark early = slices_span(slices, 0, half);
    struct mark late = slices_span(slices, count - half, count);
    if (differ(early, late, CHANGE_FACTOR))
        return COURSE_CHANGED;
    return differ(early, late, DRIFT_FACTOR) ||
                   is_faster(early, slices_span(slices, count - 1, count), COLLAPSE_FACTOR)
               ? COURSE_DRIFTING
               : COURSE_STEADY;
}

void slices_join(struct slices *slices)
{
    slices->count /= 2;
    for (unsigned i = 1; i <= slices->count; i++)
        slices->marks[i] = slices->marks[i + i];
}
