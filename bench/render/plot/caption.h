/* The words around a picture. */
#ifndef BENCH_RENDER_PLOT_CAPTION_H
#define BENCH_RENDER_PLOT_CAPTION_H

#include "bench/render/plot/curve.h"

/* Names the facets, and the machine if there is just one. */
void caption_set_subtitle(struct picture *picture, const struct results *results,
                          const struct values *facets, bool empty_loop);
/* Sets the title to "workload/design: phrase", and the subtitle to the rest of `common`, the facets
 * that all the picture's cases share, but for defaults. */
void caption_set(struct picture *picture, const struct plot_job *plot_job,
                 const struct values *common, const char *phrase);
/* Says what the points and bars mean. */
void caption_intervals(struct picture *picture);

/* Adds a note "heading: a; b; and 3 more", unless the list is empty. Frees the list. */
void caption_list(struct picture *picture, const char *heading, struct strings *list);

/* The cases that belong in a picture but have no number. Starts as {0}. */
struct absences {
    struct strings failed, skipped, unmeasured;
};

/* Notes those of a curve, leaving the facets in `said` out of their names. `along` is the curve's
 * facet, or NULL for a single case. */
void absences_add(struct absences *absences, const struct curve *curve, const char *along,
                  const struct values *said);
/* Names them under the picture, and frees them. */
void absences_report(struct absences *absences, struct picture *picture);

/* Adds pictures that list every failed case with its reason. */
void failures_add(struct gallery *gallery, const struct results *results);

#endif
