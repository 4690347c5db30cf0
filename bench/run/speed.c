#include "bench/run/speed.h"

#include <math.h>

#define MOST_CHANGE 100.0 /* a larger change means that a wrong lock overwrote the report */
/* One sample is good to a percent or two, and that noise should not reach the next trial. */
#define SAMPLE_WEIGHT 0.125

double speed_follow(struct speed *speed, double steps_per_ns)
{
    double factor = speed->steps_per_ns / steps_per_ns;
    if (!(factor > 1 / MOST_CHANGE && factor < MOST_CHANGE))
        return NAN;
    int side = (factor > 1 + WORK_TOLERANCE) - (factor < 1 - WORK_TOLERANCE);
    if (side == 0) {
        speed->steps_per_ns += SAMPLE_WEIGHT * (steps_per_ns - speed->steps_per_ns);
    } else if (side == speed->doubt) { /* a single sample may be a moment's disturbance */
        speed->steps_per_ns = steps_per_ns;
        side = 0;
    }
    speed->doubt = side;
    return factor;
}
