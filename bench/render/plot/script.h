/* A picture as a gnuplot script and its data. A script is the picture's own settings followed by
 * the files in plots/ that draw its kind. */
#ifndef BENCH_RENDER_PLOT_SCRIPT_H
#define BENCH_RENDER_PLOT_SCRIPT_H

#include "bench/render/plot/picture.h"

enum picture_format { FORMAT_SVG, FORMAT_PNG, FORMAT_PDF, FORMAT_TERMINAL };

struct medium {
    enum picture_format format;
    unsigned widest; /* in characters; 0 for a page */
};

const char *picture_extension(enum picture_format format);

/* The script reads NAME.dat and writes the picture, both beside itself. */
void script_write(const struct picture *picture, struct medium medium, struct text *out);
void data_write(const struct picture *picture, struct text *out);

#endif
