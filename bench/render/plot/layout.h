/* Where the parts of a picture go. Lengths are in characters across and lines down, so that one
 * layout serves both a page and a terminal. */
#ifndef BENCH_RENDER_PLOT_LAYOUT_H
#define BENCH_RENDER_PLOT_LAYOUT_H

#include "bench/render/plot/picture.h"

/* A character's height over its width; plots/frame.gp has both in pixels. */
#define CHARACTER_ASPECT (16 / 6.5)
/* The width of the sample line that a legend shows before a name, with the gap after it. */
#define KEY_SAMPLE_WIDTH 6

struct key_place {
    double column, row;
    char *name; /* shortened to fit */
};

struct layout {
    double columns, rows;
    struct strings title, subtitle, notes; /* a line each */
    struct key_place *keys;
    size_t key_count;
    /* The panels' boxes: how many side by side, the corner of the first, their size, and the step
     * from each to the next. */
    size_t across, down;
    double left, top, width, height, step_across, step_down;
    double key_lines; /* between a panel's title and its box, for its own legend */
    bool shared_y;
    struct strings panel_titles, row_names; /* folded with newlines */
    double notes_top;
};

/* `widest` is the most columns to use, or 0 for a page. A terminal cannot turn text on its side. */
struct layout layout_of(const struct picture *picture, unsigned widest, bool terminal);
void layout_free(struct layout *layout);

size_t layout_text_width(const char *text);

/* A tag is a name beside a point of a scatter plot. It is placed only where it covers nothing, and
 * the legend names the other points. */
struct tag {
    const char *text; /* belongs to the picture */
    size_t panel;
    /* Where the end nearer to the point lies, within the panel's box. */
    double column, row;
    double mark_column, mark_row; /* the point; a line leads to it if it is in another row */
    bool leftwards;
};

/* The caller frees `items`. */
struct tags {
    struct tag *items;
    size_t count;
};

struct tags tags_of(const struct picture *picture, const struct layout *layout);

#endif
