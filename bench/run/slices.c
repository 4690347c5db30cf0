#include "bench/run/slices.h"

#include <math.h>
#include <stdbool.h>

/* If the rates of a window's halves differ by less than this factor, the window's rate is within a
 * quarter of either. */
#define DRIFT_FACTOR 1.5
#define COLLAPSE_FACTOR 4
/* Comparing the halves hardly shows a collapse in the last slice or a burst in the middle one, so
 * single slices are compared too. */
#define OUTLIER_FACTOR 8

/* Whether `a` is more than `factor` times as fast as `b`, allowing for the few operations that fall
 * on either side of a mark by chance. */
static bool is_faster(struct mark a, struct mark b, double factor)
{
    double least = (double)a.ops - 1 - sqrt((double)a.ops) / 2;
    double most = (double)b.ops + 1 + sqrt((double)b.ops) / 2;
    return least * (double)b.at_ns > factor * most * (double)a.at_ns;
}

static bool has_outlier(const struct slices *slices)
{
    struct mark whole = slices_span(slices, 0, slices->count);
    for (unsigned i = 0; i < slices->count; i++) {
        struct mark own = slices_span(slices, i, i + 1);
        struct mark rest = {whole.at_ns - own.at_ns, whole.ops - own.ops};
        if (is_faster(own, rest, OUTLIER_FACTOR) ||
            (i + 1 == slices->count && is_faster(rest, own, OUTLIER_FACTOR)))
            return true;
    }
    return false;
}

enum course slices_course(const struct slices *slices)
{
    unsigned count = slices->count, half = count / 2;
    if (half == 0)
        return COURSE_STEADY;
    struct mark early = slices_span(slices, 0, half);
    struct mark late = slices_span(slices, count - half, count);
    /* A burst that comes later may come again, and belongs in the figure. */
    if (is_faster(early, late, COLLAPSE_FACTOR) &&
        is_faster(slices_span(slices, 0, 1), late, COLLAPSE_FACTOR))
        return COURSE_COLLAPSED;
    return is_faster(early, late, DRIFT_FACTOR) || is_faster(late, early, DRIFT_FACTOR) ||
                   has_outlier(slices)
               ? COURSE_DRIFTING
               : COURSE_STEADY;
}

void slices_join(struct slices *slices)
{
    slices->count /= 2;
    for (unsigned i = 1; i <= slices->count; i++)
        slices->marks[i] = slices->marks[i + i];
}
