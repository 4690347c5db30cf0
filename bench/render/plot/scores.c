#include "bench/render/plot/kinds.h"

#include "bench/analysis/rank/scoreboard.h"
#include "bench/render/plot/guides.h"

#include <math.h>
#include <stdlib.h>

void scores_add(struct gallery *gallery, const struct ranking *locks,
                const struct lock_styles *styles)
{
    if (locks->count < 2 || ranking_is_one_curve(locks))
        return;
    struct picture *picture = gallery_add(gallery, PICTURE_CHART, TIER_MAIN, "", "ranking");
    picture->supplement = picture->headline = true;
    picture->title = memory_copy_string("Score against threads");
    picture->subtitle = memory_copy_string("share of the best lock in each cell, as a mean");
    picture->x = facet_axis(picture->workload, FACET_THREADS);
    picture->y =
        (struct axis){.title = memory_copy_string("score (1 is best)"), .unit = UNIT_INDEX};
    struct panel *panel = picture_add_panel(picture, "");
    double fitting = 0, most = 0;
    size_t longest = 0;
    for (const struct ranking_row *lock = locks->items; lock < END_OF(locks->items, locks->count);
         lock++) {
        if (!ranking_features(locks, lock))
            continue;
        struct style style = lock_style(styles, lock->name);
        struct series *series = panel_add_series(panel, lock->name, ROLE_CURVE, style);
        struct trend trend = ranking_trend(locks, lock);
        picture_add_key(picture, lock->name, ROLE_CURVE, style);
        for (const struct trend_point *at = trend.items; at < END_OF(trend.items, trend.count);
             at++) {
            series_add_point(series, exactly(at->threads), exactly(at->score))->unsettled =
                at->unsettled;
            fitting = at->oversubscribed ? fitting : fmax(fitting, at->threads);
            most = fmax(most, at->threads);
        }
        longest = trend.count > longest ? trend.count : longest;
        free(trend.items);
    }
    panel->oversubscribed_from = fitting < most ? fitting + 0.5 : NAN;
    guides_explain(picture);
    if (panel->series_count < locks->count)
        strings_printf(&picture->notes, "%zu of %zu locks, each over the cells that it has.",
                       panel->series_count, locks->count);
    if (longest < 2)
        picture_free(&gallery->pictures[--gallery->count]);
}
