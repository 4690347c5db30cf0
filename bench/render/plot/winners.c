#include "bench/render/plot/kinds.h"

#include "bench/analysis/rank/cells.h"
#include "bench/base/units.h"
#include "bench/render/labels.h"
#include "bench/render/plot/caption.h"

#include <stdlib.h>
#include <string.h>

#define ROWS_PER_PAGE 30
#define MOST_TIED_MARKS 6
/* Between the marks of a tie, as a share of the map's width. */
#define MARK_SPACING 0.024
#define NO_WINNER 0xffffff

/* Cells in which locks met, by row and then by threads. They borrow their cases. */
struct races {
    struct cell *items;
    size_t count;
};

static const struct result_case *leader_of(const struct cell *race)
{
    return race->cases->member.result;
}

static bool same_row(const struct cell *a, const struct cell *b)
{
    return !group_order(&a->cases->member, &b->cases->member, BY_SCENARIO | BY_DESIGN);
}

static struct values row_of(const struct plot_job *plot_job, const struct cell *race)
{
    struct values row = facets_of(plot_job->results, leader_of(race));
    facets_remove_threads(&row);
    facets_remove(&row, FACET_LOCK);
    return row;
}

/* Returns the locks that nothing beats, with the leader first. If the cell is undecided, that is
 * the leader alone. The caller frees them. */
static struct strings best_of(const struct cell *race)
{
    struct strings best = {0};
    for (size_t i = 0; i < (race->undecided ? 1 : race->count); i++)
        if (!race->cases[i].beaten)
            strings_add(&best, race->cases[i].member.result->lock);
    return best;
}

static bool ends_alike(const struct cell *race, const struct strings *best,
                       const struct cell *other)
{
    struct strings others = best_of(other);
    bool same = race->undecided == other->undecided && race->unsettled == other->unsettled &&
                race->oversubscribed == other->oversubscribed && best->count == others.count;
    for (size_t i = 0; same && i < best->count; i++)
        same = strings_contain(&others, best->items[i]);
    strings_free(&others);
    return same;
}

static void describe(struct tile *tile, const struct cell *race, const struct strings *best,
                     struct style leader)
{
    const char *mark = race->unsettled ? MARK_UNSETTLED : "";
    struct text text = {0};
    text_append(&text, mark);
    for (size_t i = 0; i < best->count; i++)
        text_printf(&text, "%s%s", i ? ", " : best->count > 1 ? "tie: " : "", best->items[i]);
    text_append(&text, race->undecided ? "?" : "");
    tile->text = text_take(&text);
    tile->brief = best->count > 2   ? text_format("%stie of %zu", mark, best->count)
                  : best->count > 1 ? text_format("%stie", mark)
                                    : text_format("%s%s", mark, race->undecided ? "?" : "");
    tile->fill = race->undecided || best->count > 1 ? NO_WINNER : style_tint(leader.colour);
}

static void add_marks(const struct plot_job *plot_job, struct picture *picture,
                      const struct tile *tile, const struct strings *locks)
{
    double spacing = MARK_SPACING * (double)picture->x.names.count;
    if (locks->count > MOST_TIED_MARKS ||
        (double)(locks->count - 1) * spacing > 0.75 * (double)tile->columns)
        return;
    for (size_t i = 0; i < locks->count; i++) {
        struct panel *panel = picture->panels;
        size_t s = 0;
        while (s < panel->series_count && strcmp(panel->series[s].name, locks->items[i]) != 0)
            s++;
        struct style style = lock_style(plot_job->styles, locks->items[i]);
        if (s == panel->series_count) {
            panel_add_series(panel, locks->items[i], ROLE_MARKS, style);
            picture_add_key(picture, locks->items[i], ROLE_MARKS, style);
        }
        double middle = (double)tile->column + (double)(tile->columns - 1) / 2;
        double offset = ((double)i - (double)(locks->count - 1) / 2) * spacing;
        series_add_point(&panel->series[s], exactly(middle + offset), exactly((double)tile->row));
    }
}

static int by_threads(const void *left, const void *right)
{
    return case_compare(leader_of(left), leader_of(right), CASE_THREADS);
}

/* One race for each thread count, ascending; it is oversubscribed only if all are. */
static struct races columns_of(const struct cell *races, size_t count)
{
    struct races columns = {NEW(struct cell, count), 0};
    memcpy(columns.items, races, count * sizeof *races);
    qsort(columns.items, count, sizeof *races, by_threads);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || by_threads(&columns.items[i], &columns.items[columns.count - 1]))
            columns.items[columns.count++] = columns.items[i];
        columns.items[columns.count - 1].oversubscribed &= columns.items[i].oversubscribed;
    }
    return columns;
}

static size_t column_of(const struct races *columns, const struct cell *race)
{
    const struct cell *found =
        bsearch(race, columns->items, columns->count, sizeof *race, by_threads);
    return (size_t)(found - columns->items);
}

/* Neighbours with one outcome form one tile. */
static void add_tiles(const struct plot_job *plot_job, struct picture *picture,
                      const struct cell *races, size_t count, const struct races *columns,
                      const struct values *common)
{
    for (size_t first = 0, end; first < count; first = end) {
        const struct cell *race = &races[first];
        if (first == 0 || !same_row(race - 1, race)) {
            struct values row = row_of(plot_job, race);
            *APPEND(picture->y.names.items, picture->y.names.count) = facets_describe(&row, common);
            values_free(&row);
        }
        size_t column = column_of(columns, race);
        struct strings best = best_of(race);
        for (end = first + 1; end < count; end++)
            if (!same_row(race, &races[end]) || !ends_alike(race, &best, &races[end]) ||
                column_of(columns, &races[end]) != column + end - first)
                break;
        struct tile *tile = APPEND(picture->tiles, picture->tile_count);
        *tile = (struct tile){
            .row = picture->y.names.count - 1, .column = column, .columns = end - first};
        describe(tile, race, &best, lock_style(plot_job->styles, leader_of(race)->lock));
        add_marks(plot_job, picture, tile, &best);
        strings_free(&best);
    }
}

static struct picture *add_page(const struct plot_job *plot_job, const struct cell *races,
                                size_t count)
{
    struct picture *picture =
        gallery_add(plot_job->gallery, PICTURE_WINNERS, TIER_MAIN, plot_job->workload, "winners");
    struct values common = {0};
    bool undecided = false;
    for (size_t i = 0; i < count; i++) {
        struct values row = row_of(plot_job, &races[i]);
        facets_intersect(&common, &row, i == 0);
        values_free(&row);
        picture->unsettled |= races[i].unsettled;
        undecided |= races[i].undecided;
    }
    caption_set(picture, plot_job, &common, "the fastest lock");
    picture->x = (struct axis){.title = memory_copy_string("threads"), .unit = UNIT_NAMES};
    picture->y.unit = UNIT_NAMES;
    struct panel *panel = picture_add_panel(picture, "");
    struct races columns = columns_of(races, count);
    for (size_t i = 0; i < columns.count; i++) {
        strings_add(&picture->x.names, label_number(leader_of(&columns.items[i])->threads).text);
        if (i > 0 && columns.items[i].oversubscribed && !columns.items[i - 1].oversubscribed)
            panel->oversubscribed_from = (double)i - 0.5;
    }
    add_tiles(plot_job, picture, races, count, &columns, &common);
    strings_printf(
        &picture->notes,
        "A winner leads by 5%% or more, and is faster with 95%% confidence for the cell. "
        "White is a tie.");
    if (undecided)
        strings_printf(&picture->notes,
                       "A question mark names the highest median of too few rounds to tell.");
    free(columns.items);
    values_free(&common);
    return picture;
}

static size_t page_end(const struct races *races, size_t first)
{
    size_t end = first + 1;
    for (size_t rows = 1; end < races->count; end++) {
        rows += !same_row(&races->items[end - 1], &races->items[end]);
        if (rows > ROWS_PER_PAGE)
            break;
    }
    return end;
}

static void add_pages(const struct plot_job *plot_job, const struct races *races)
{
    size_t pages = 0;
    for (size_t first = 0; first < races->count; pages++)
        first = page_end(races, first);
    for (size_t first = 0, page = 0; first < races->count; page++) {
        size_t end = page_end(races, first);
        picture_set_page(add_page(plot_job, &races->items[first], end - first), page, pages);
        first = end;
    }
}

void winners_add(const struct plot_job *plot_job)
{
    struct cells cells = cells_of_locks(plot_job->job, metric_throughput);
    cells_judge(cells, metric_throughput);
    struct races races = {NEW(struct cell, cells.count), 0};
    for (size_t i = 0; i < cells.count; i++) {
        const struct cell *cell = &cells.items[i];
        /* Different lists of CPUs may have one length, and the first stands for them. */
        bool repeats = i > 0 && same_row(cell - 1, cell) && !by_threads(cell - 1, cell);
        if (cell->entered > 1 && !repeats)
            races.items[races.count++] = *cell;
    }
    if (races.count > 1)
        add_pages(plot_job, &races);
    free(races.items);
    cells_free(&cells);
}
