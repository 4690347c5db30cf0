#include "bench/render/plot/kinds.h"

#include "bench/render/overview.h"
#include "bench/render/plot/caption.h"
#include "bench/render/plot/guides.h"
#include "bench/render/plot/trace.h"

#include <stdlib.h>

/* A row as the curve that the guides and the traces take. It borrows the row's cases. */
static struct curve curve_of(const struct overview_row *row)
{
    struct curve curve = {.stops = NEW(struct stop, row->series.count),
                          .stop_count = row->series.count};
    struct entry *entries = NEW(struct entry, row->series.count);
    for (size_t i = 0; i < row->series.count; i++) {
        const struct grouped_case *member = &row->series.items[i];
        entries[i] = (struct entry){.result = member->result, .member = member};
        curve.stops[i] = (struct stop){member->result->threads, &entries[i]};
    }
    return curve;
}

/* Among designs, the colour tells the design, and the marker and the dash tell the lock. */
static void add_series(struct picture *picture, const struct overview *overview,
                       const struct overview_panel *source, const struct overview_row *row,
                       const struct placed *placed)
{
    const struct result_case *result = row->peak->result;
    bool lock_free = case_takes_no_lock(result);
    char *design = overview_design_name(source, row);
    char *name = !overview->of_designs && !lock_free ? memory_copy_string(result->lock)
                 : lock_free                         ? memory_copy_string(design)
                             : text_format("%s under %s", design, result->lock);
    struct panel *panel = &picture->panels[picture->panel_count - 1];
    trace_measure(metric_throughput, placed->curve,
                  panel_add_series(panel, name, ROLE_CURVE, placed->style));
    if (!overview->of_designs)
        picture_add_key(picture, name, ROLE_CURVE, placed->style);
    else if (row->lock == OVERVIEW_LOCKS)
        picture_add_panel_key(picture, name, placed->style);
    else
        picture_add_panel_key(picture, design, (struct style){.colour = placed->style.colour});
    free(name);
    free(design);
}

static void add_panel(struct picture *picture, const struct overview *overview,
                      const struct overview_panel *source, const struct lock_styles *styles)
{
    char *name = overview_panel_name(overview, source);
    struct panel *panel = picture_add_panel(picture, name);
    free(name);
    struct curve *curves = NEW(struct curve, source->row_count);
    struct placed *placed = NEW(struct placed, source->row_count);
    size_t count = 0;
    for (const struct overview_row *row = source->rows;
         row < END_OF(source->rows, source->row_count); row++) {
        if (!row->drawn)
            continue;
        curves[count] = curve_of(row);
        placed[count] = (struct placed){.curve = &curves[count],
                                        .style = overview->of_designs
                                                     ? style_of_design(row->design, row->lock)
                                                     : lock_style(styles, row->peak->result->lock)};
        add_series(picture, overview, source, row, &placed[count++]);
    }
    if (count) {
        guides_add_topology(panel, overview->results, placed, count);
        guides_add_ideal(panel, metric_throughput, placed, count);
    }
    for (size_t i = 0; i < count; i++) {
        free(curves[i].stops->entry);
        free(curves[i].stops);
    }
    free(placed);
    free(curves);
}

static void add_lock_keys(struct picture *picture, const struct overview *overview)
{
    for (size_t lock = 0; lock < overview->lock_count; lock++) {
        struct style style = style_of_design(0, lock);
        style.colour = STYLE_NEUTRAL.colour;
        bool used = false;
        for (size_t p = 0; p < overview->panel_count; p++)
            for (size_t r = 0; r < overview->panels[p].row_count; r++)
                used |= overview->panels[p].rows[r].lock == lock;
        if (used)
            picture_add_key(picture, overview->locks[lock], ROLE_CURVE, style);
    }
}

void overview_add(struct gallery *gallery, const struct overview *overview,
                  const struct lock_styles *styles)
{
    if (!overview->panel_count)
        return;
    struct picture *picture = gallery_add(gallery, PICTURE_CHART, TIER_MAIN, "", "overview");
    picture->is_overview = picture->supplement = picture->own_scales = true;
    picture->compares_designs = overview->of_designs;
    picture->title =
        text_format("Throughput against threads, by %s", overview->of_designs ? "design" : "lock");
    caption_set_subtitle(picture, overview->results, &overview->common, false);
    picture->x = facet_axis(picture->workload, FACET_THREADS);
    picture->y = measure_axis(metric_throughput);
    add_lock_keys(picture, overview);
    size_t undrawn = 0;
    for (size_t p = 0; p < overview->panel_count; p++) {
        add_panel(picture, overview, &overview->panels[p], styles);
        for (size_t r = 0; r < overview->panels[p].row_count; r++)
            undrawn += !overview->panels[p].rows[r].drawn;
    }
    caption_intervals(picture);
    if (undrawn)
        strings_add(&picture->notes,
                    "Only the best-ranked locks, and the one to compare them with, are drawn.");
    guides_explain(picture);
    guides_mark_sunk(picture);
    overview_note_omissions(overview, &picture->notes);
}
