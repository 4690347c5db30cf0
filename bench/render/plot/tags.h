/* Names beside the points of a scatter plot, wherever they cover nothing. The legend has the rest.
 */
#ifndef BENCH_RENDER_PLOT_TAGS_H
#define BENCH_RENDER_PLOT_TAGS_H

#include "bench/render/plot/layout.h"

struct tag {
    const char *text; /* the picture's own */
    size_t panel;
    double column, row;           /* of the end that is nearer its point, within the panel's box */
    double mark_column, mark_row; /* a line leads there, if that is another row */
    bool leftwards;
};

/* The caller frees `items`. */
struct tags {
    struct tag *items;
    size_t count;
};

struct tags tags_of(const struct picture *picture, const struct layout *layout);

#endif
