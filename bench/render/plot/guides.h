/* What is drawn behind the curves of a panel, to read them by. */
#ifndef BENCH_RENDER_PLOT_GUIDES_H
#define BENCH_RENDER_PLOT_GUIDES_H

#include "bench/render/plot/measure.h"
#include "bench/render/plot/view.h"

/* Marks the boundaries of the topology and the oversubscribed region on a panel against threads, as
 * far as they are the same for all its curves. Returns false if the curves disagree on where that
 * region starts. */
bool guides_add_topology(struct panel *panel, const struct results *results,
                         const struct placed *items, size_t count);
/* Adds what the best safe curve would do, from its first point on, if it scaled perfectly until the
 * CPUs ran out. Call it after guides_add_topology.  */
void guides_add_ideal(struct panel *panel, const struct metric *metric, const struct placed *items,
                      size_t count);
/* Adds the law's curve, over the thread counts that it was fitted to. */
void guides_add_fit(struct panel *panel, const struct fit *fit);
/* Adds to each panel of a picture the range of the curves in all of them. */
void guides_add_range(struct picture *picture);

/* A spinlock with more threads than CPUs may lose five orders of magnitude, and an axis that
 * followed it would flatten all else. Marks such points as sunk, and gives them in a note. */
void guides_mark_sunk(struct picture *picture);
/* Adds the guides of all panels to the legend and the notes. */
void guides_explain(struct picture *picture);
void guides_explain_unsettled(struct picture *picture);

#endif
