#include "bench/render/plot/kinds.h"

#include "bench/render/plot/caption.h"

#include <math.h>
#include <stdlib.h>

#define ROWS_PER_PAGE 64

struct row {
    const struct curve *curve;
    struct estimate value;
};

/* Cases that may be compared are neighbours, the fastest first. */
static int by_block_then_speed(const void *left, const void *right)
{
    const struct entry *a = ((const struct row *)left)->curve->stops->entry;
    const struct entry *b = ((const struct row *)right)->curve->stops->entry;
    int order = group_order(a->member, b->member, BY_BLOCK);
    double first = a->member->throughput.median, second = b->member->throughput.median;
    if (!order)
        order = (first < second) - (first > second);
    return order ? order : values_compare(&a->facets, &b->facets);
}

static void add_row(const struct plot_job *plot_job, struct picture *picture, const struct row *row,
                    const struct values *common)
{
    const char *lock = curve_case(row->curve)->lock;
    char *facets = facets_describe(&row->curve->facets, common);
    const char *name = *facets ? facets : lock;
    struct series *series =
        panel_add_series(picture->panels, name, ROLE_MARKS, lock_style(plot_job->styles, lock));
    series_add_point(series, row->value, exactly((double)picture->y.names.count))->unsettled =
        case_is_unsettled(curve_case(row->curve));
    strings_add(&picture->y.names, name);
    free(facets);
}

static struct picture *add_page(const struct plot_job *plot_job, const struct metric *metric,
                                enum tier tier, const struct row *rows, size_t count,
                                const struct values *common)
{
    struct picture *picture =
        gallery_add(plot_job->gallery, PICTURE_CHART, tier, plot_job->workload, metric->label);
    picture_extend_name(picture, "by case");
    caption_set(picture, plot_job, common, metric->label);
    picture->x = measure_axis(metric);
    picture->y.unit = UNIT_NAMES;
    picture_add_panel(picture, "");
    for (size_t i = 0; i < count; i++)
        add_row(plot_job, picture, &rows[i], common);
    if (metric->interval)
        caption_intervals(picture);
    return picture;
}

void rows_add(const struct plot_job *plot_job, const struct curves *singles,
              const struct metric *metric, enum tier tier)
{
    struct row *rows = NEW(struct row, singles->count);
    size_t count = 0;
    struct values common = {0};
    for (size_t i = 0; i < singles->count; i++) {
        const struct curve *curve = &singles->items[i];
        facets_intersect(&common, &curve->facets, i == 0);
        rows[count] = (struct row){curve, measure_read(metric, curve, 0)};
        count += entry_is_measured(curve->stops->entry) && isfinite(rows[count].value.median);
    }
    qsort(rows, count, sizeof *rows, by_block_then_speed);

    size_t pages = (count + ROWS_PER_PAGE - 1) / ROWS_PER_PAGE;
    for (size_t page = 0; page < pages; page++) {
        size_t first = page * ROWS_PER_PAGE;
        struct picture *picture =
            add_page(plot_job, metric, tier, &rows[first],
                     page + 1 < pages ? ROWS_PER_PAGE : count - first, &common);
        picture_set_page(picture, page, pages);
        struct absences absences = {0};
        for (size_t i = 0; page == 0 && i < singles->count; i++)
            absences_add(&absences, &singles->items[i], NULL, &common);
        absences_report(&absences, picture);
    }
    values_free(&common);
    free(rows);
}
