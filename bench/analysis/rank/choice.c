#include "bench/analysis/rank/choice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool may_be_used(const struct ranking *locks, const struct ranking_row *row)
{
    return !row->failure && row->score[locks->basis].cells > 0;
}

/* A program's own locks come before the system's mutex, and that before its reader-writer lock. */
static const struct ranking_row *find_baseline(const struct ranking *locks)
{
    const struct ranking_row *baseline = NULL;
    for (const struct ranking_row *row = locks->items; row < END_OF(locks->items, locks->total);
         row++)
        if (lock_is_reference(row->name) && (!baseline || strcmp(row->name, native_name) == 0))
            baseline = row;
    for (size_t i = 0; !baseline && i < locks->total; i++)
        if (lock_is_rw_reference(locks->items[i].name))
            baseline = &locks->items[i];
    return baseline && may_be_used(locks, baseline) ? baseline : NULL;
}

static double worst_share(const struct ranking_row *row)
{
    double worst = 1;
    for (enum load load = 0; load < LOAD_EMPTY; load++)
        worst = row->score[load].worst ? fmin(worst, row->score[load].worst->share) : worst;
    return worst;
}

static size_t count_cells(const struct ranking_row *row)
{
    return row->score[LOAD_FITS].cells + row->score[LOAD_OVERSUBSCRIBED].cells;
}

/* A lock with fewer cells had fewer chances to do badly, so it comes after those with more. */
static const struct ranking_row *most_robust(const struct ranking *locks)
{
    const struct ranking_row *best = NULL;
    for (const struct ranking_row *row = locks->items; row < END_OF(locks->items, locks->count);
         row++)
        if (may_be_used(locks, row) && (!best || (count_cells(row) != count_cells(best)
                                                      ? count_cells(row) > count_cells(best)
                                                      : worst_share(row) > worst_share(best))))
            best = row;
    return best;
}

/* Returns the worst cell that rules the lock out, or NULL. */
static const struct versus_cell *obstacle(const struct versus *versus, enum load basis,
                                          unsigned origins, size_t family)
{
    bool *behind = NEW(bool, origins);
    for (unsigned origin = 0; origins > 1 && origin < origins; origin++) {
        struct overall there = versus_overall(versus, basis, origin, family);
        behind[origin] = is_clearly_behind(&there.comparison);
    }
    const struct versus_cell *worst = NULL;
    for (const struct versus_cell *at = versus->cells; at < END_OF(versus->cells, versus->count);
         at++) {
        bool far = at->comparison.outcome == OUTCOME_SLOWER && at->comparison.ratio < FAR_BEHIND;
        if ((far || behind[at->own->result->origin]) &&
            (!worst || at->comparison.ratio < worst->comparison.ratio))
            worst = at;
    }
    free(behind);
    return worst;
}

/* Some rows of a ranking. */
struct pool {
    const struct ranking_row **rows;
    size_t count;
};

/* Fills `qualified`, and `level` with the others that are neither clearly nor anywhere far behind.
 */
static void challenge(struct choice *choice, const struct ranking *locks,
                      const struct metric *metric, const struct ranking_row *holder,
                      unsigned origins, struct pool *qualified, struct pool *level)
{
    for (const struct ranking_row *row = locks->items; row < END_OF(locks->items, locks->count);
         row++) {
        if (row == holder || !row->score[locks->basis].cells)
            continue;
        struct versus versus = versus_of(locks, metric, row, holder);
        struct overall overall = versus_overall(&versus, locks->basis, ANY_ORIGIN, choice->family);
        const struct versus_cell *cell = obstacle(&versus, locks->basis, origins, choice->family);
        const struct comparison *comparison = &overall.comparison;
        choice->has_intervals |= comparison->outcome != OUTCOME_UNKNOWN;
        if ((comparison->outcome == OUTCOME_UNKNOWN || TIE * comparison->ratio >= 1) &&
            comparison->rounds_needed > choice->rounds_needed)
            choice->rounds_needed = comparison->rounds_needed;
        if (cell && is_clearly_ahead(comparison) &&
            (!choice->blocked.row || comparison->ratio > choice->blocked.overall.comparison.ratio))
            choice->blocked = (struct blocked){row, holder, overall, *cell};
        struct pool *pool = is_clearly_ahead(comparison) ? qualified : level;
        if (!cell && may_be_used(locks, row) && overall.cells && !is_clearly_behind(comparison))
            pool->rows[pool->count++] = row;
        versus_free(&versus);
    }
}

static int by_score(const void *left, const void *right, void *basis)
{
    const struct ranking_row *a = *(const struct ranking_row *const *)left;
    const struct ranking_row *b = *(const struct ranking_row *const *)right;
    double x = a->score[*(enum load *)basis].value, y = b->score[*(enum load *)basis].value;
    return x != y ? (x < y) - (x > y) : (a > b) - (a < b);
}

static const struct ranking_row *best_of(struct pool pool, const struct ranking *locks,
                                         const struct metric *metric, size_t family)
{
    enum load basis = locks->basis;
    qsort_r(pool.rows, pool.count, sizeof *pool.rows, by_score, &basis);
    size_t tied = 1;
    for (size_t i = 1; i < pool.count; i++) {
        struct versus versus = versus_of(locks, metric, pool.rows[i], pool.rows[0]);
        struct overall overall = versus_overall(&versus, basis, ANY_ORIGIN, family);
        if (!is_clearly_behind(&overall.comparison))
            pool.rows[tied++] = pool.rows[i];
        versus_free(&versus);
    }
    return pool.rows[ranking_favourite(pool.rows, tied, basis)];
}

struct choice choice_of(const struct ranking *locks, const struct metric *metric, unsigned origins)
{
    struct choice choice = {.baseline = find_baseline(locks)};
    const struct ranking_row *holder = choice.baseline ? choice.baseline : most_robust(locks);
    if (!holder || locks->count < 2)
        return choice;
    /* Without a baseline, both sides of the comparison that is quoted are picked after the fact. */
    choice.family = choice.baseline ? locks->count - 1 : locks->count * (locks->count - 1) / 2;
    struct pool qualified = {NEW(const struct ranking_row *, locks->count), 0};
    struct pool level = {NEW(const struct ranking_row *, locks->count), 0};
    level.rows[level.count++] = holder;
    challenge(&choice, locks, metric, holder, origins, &qualified, &level);
    if (qualified.count)
        choice.use = best_of(qualified, locks, metric, choice.family);
    else if (choice.baseline)
        choice.use = choice.baseline;
    else if (choice.has_intervals)
        choice.use = best_of(level, locks, metric, choice.family);
    free(qualified.rows);
    free(level.rows);
    return choice;
}
