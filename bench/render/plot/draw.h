/* Draws a struct picture with gnuplot. The same picture always gives the same bytes. */
#ifndef BENCH_RENDER_PLOT_DRAW_H
#define BENCH_RENDER_PLOT_DRAW_H

#include "bench/render/plot/script.h"

/* Returns the path of one of the picture's files, for the caller to free. */
char *draw_path(const char *folder, const struct picture *picture, const char *extension);
/* Leaves the picture, its script and its data in `folder`. */
bool draw_into_folder(const struct picture *picture, struct medium medium, const char *folder,
                      struct error *error);
/* Appends the picture to `out`, and leaves no file. */
bool draw_into_text(const struct picture *picture, struct medium medium, struct text *out,
                    struct error *error);

#endif
