/* The range of an axis, whether it is logarithmic, and its ticks. */
#ifndef BENCH_RENDER_PLOT_SCALE_H
#define BENCH_RENDER_PLOT_SCALE_H

#include "bench/base/units.h"
#include "bench/render/plot/picture.h"

#define MOST_TICKS 48

enum side { SIDE_X, SIDE_Y, SIDE_SECOND };

struct tick {
    double at;
    struct label label;
};

struct scale {
    bool logarithmic;
    double low, high;
    double zero; /* where a logarithmic scale puts the value 0 */
    struct tick ticks[MOST_TICKS];
    size_t tick_count;
};

/* The scale for `count` panels of a picture from the `first`. `room` is the length of the axis: in
 * characters across, or in lines up. */
struct scale scale_of(const struct picture *picture, enum side side, size_t first, size_t count,
                      double room);
/* Whether all panels can share a y axis without flattening the curves of some. */
bool scale_suits_all_panels(const struct picture *picture);
/* How far along the axis a value lies, from 0 to 1. */
double scale_position(const struct scale *scale, double value);

#endif
