/* Deals curves out to panels, and gives each its style. */
#ifndef BENCH_RENDER_PLOT_VIEW_H
#define BENCH_RENDER_PLOT_VIEW_H

#include "bench/render/plot/curve.h"

/* What the curves within one panel differ in, beside their origin. */
enum comparison_of { OF_LOCKS, OF_DESIGNS, OF_ANYTHING };

struct placed {
    const struct curve *curve;
    struct values panel, series; /* its facets, split in two */
    struct style style;
};

/* Sorted by panel, then by series. It borrows the curves. */
struct view {
    enum comparison_of of;
    struct placed *items;
    size_t count;
};

/* Has every curve. Its panels compare locks if there are several, or else designs, or else whatever
 * differs. */
struct view view_of_all(const struct plot_job *plot_job, const struct curves *curves);
/* Has a panel for each meeting of designs under a lock; see meetings_of_designs. */
struct view view_of_designs(const struct plot_job *plot_job, const struct curves *curves);
/* Returns `all` without the panels that compare no locks and whose curves `designs` shows already.
 */
struct view view_beside(const struct view *all, const struct view *designs,
                        const struct curves *curves);
/* Splits one crowded panel into a panel for each series. The same series of several origins shares
 * one. */
struct view view_spread(const struct placed *items, size_t count);
void view_free(struct view *view);

/* How many items from the first are in its panel. */
size_t placed_in_panel(const struct placed *items, size_t count);

#endif
