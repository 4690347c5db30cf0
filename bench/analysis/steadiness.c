#include "bench/analysis/steadiness.h"

/* The figure is a median, so it stands as long as most trials do. */
enum steadiness steadiness_of(const struct result_case *result)
{
    size_t known = 0, settled = 0;
    for (size_t i = 0; i < result->trial_count; i++) {
        known += result->trials[i].steadiness != STEADINESS_UNKNOWN;
        settled += result->trials[i].steadiness == STEADINESS_SETTLED;
    }
    if (known == 0)
        return STEADINESS_UNKNOWN;
    return 2 * settled > known ? STEADINESS_SETTLED : STEADINESS_UNSETTLED;
}
