#include "bench/analysis/rank/cells.h"

#include <math.h>
#include <stdlib.h>

static int by_merit(const void *left, const void *right)
{
    const struct cell_case *a = left, *b = right;
    if (a->merit != b->merit)
        return a->merit > b->merit ? -1 : 1;
    return (a->member.result > b->member.result) - (a->member.result < b->member.result);
}

static void enter(struct cell *cell, struct cases group, const struct metric *metric)
{
    for (size_t i = 0; i < group.count; i++) {
        const struct grouped_case *member = &group.items[i];
        const struct metric *own = metric_for(metric, member->result);
        double merit = member->result->status == STATUS_STALLED
                           ? 0
                           : metric_merit(own, metric_estimate(own, member->result).median);
        cell->entered += !member->result->unsafe && isfinite(merit);
        if (member->competes && isfinite(merit))
            *APPEND(cell->cases, cell->count) =
                (struct cell_case){.member = *member, .merit = merit};
    }
    if (cell->count)
        qsort(cell->cases, cell->count, sizeof *cell->cases, by_merit);
}

/* Takes over `cell`. */
static void add(struct cells *cells, struct cell cell, size_t fewest)
{
    if (cell.count < fewest || !(cell.cases->merit > 0)) {
        free(cell.cases);
        return;
    }
    for (size_t i = 0; i < cell.count; i++) {
        struct cell_case *cell_case = &cell.cases[i];
        cell_case->share = cell_case->merit / cell.cases->merit;
        cell.oversubscribed |= cell_case->member.result->oversubscribed;
        cell.unsettled |= cell_case->member.unsettled;
    }
    *APPEND(cells->items, cells->count) = cell;
}

/* Takes over `cases`. */
static struct cells cells_by(struct cases cases, unsigned parts, const struct metric *metric)
{
    struct cells cells = {0};
    cases_sort(cases, parts);
    for (struct cases group = {0}; cases_next_group(cases, parts, &group);) {
        struct cell cell = {0};
        enter(&cell, group, metric);
        add(&cells, cell, 1);
    }
    free(cases.items);
    return cells;
}

struct cells cells_of_locks(struct cases cases, const struct metric *metric)
{
    struct cases locked = {NEW(struct grouped_case, cases.count), 0};
    for (size_t i = 0; i < cases.count; i++)
        if (!case_takes_no_lock(cases.items[i].result))
            locked.items[locked.count++] = cases.items[i];
    return cells_by(locked, BY_CELL, metric);
}

static void keep_best_settings(struct cell *cell)
{
    size_t kept = 0;
    for (size_t i = 0; i < cell->count; i++) {
        size_t earlier = 0;
        while (earlier < kept && case_compare(cell->cases[earlier].member.result,
                                              cell->cases[i].member.result, CASE_DESIGN))
            earlier++;
        if (earlier == kept)
            cell->cases[kept++] = cell->cases[i];
    }
    cell->count = kept;
}

struct cells cells_of_designs(struct cases cases, const struct metric *metric)
{
    struct cells cells = {0};
    struct cases sorted = {NEW(struct grouped_case, cases.count), 0};
    for (size_t i = 0; i < cases.count; i++)
        if (cases.items[i].competes)
            sorted.items[sorted.count++] = cases.items[i];
    cases_sort(sorted, BY_BLOCK);
    for (struct cases block = {0}; cases_next_group(sorted, BY_BLOCK, &block);) {
        struct meetings meetings = meetings_of_designs(block);
        for (size_t i = 0; i < meetings.count; i++) {
            struct cell cell = {0};
            enter(&cell, meetings.under[i], metric);
            enter(&cell, meetings.lock_free, metric);
            keep_best_settings(&cell);
            add(&cells, cell, 2);
        }
        free(meetings.under);
    }
    free(sorted.items);
    return cells;
}

static void judge(struct cell *cell, const struct metric *metric)
{
    cell->unbeaten = 1;
    for (size_t i = 1; i < cell->count; i++) {
        struct cell_case *cell_case = &cell->cases[i];
        cell_case->beaten = !case_is_measured(cell_case->member.result);
        if (cell_case->beaten)
            continue;
        struct comparison lead =
            comparison_in_block(&cell->cases->member, &cell_case->member, metric, DEFAULT_DRIFT);
        cell->undecided |= lead.outcome == OUTCOME_UNKNOWN;
        if (lead.rounds_needed > cell->rounds_needed)
            cell->rounds_needed = lead.rounds_needed;
        cell_case->beaten = lead.outcome == OUTCOME_FASTER && cell_case->share <= TIE;
        cell->unbeaten += !cell_case->beaten;
    }
}

void cells_judge(struct cells cells, const struct metric *metric)
{
    for (size_t i = 0; i < cells.count; i++)
        judge(&cells.items[i], metric);
}

void cells_free(struct cells *cells)
{
    for (size_t i = 0; i < cells->count; i++)
        free(cells->items[i].cases);
    free(cells->items);
    *cells = (struct cells){0};
}

static const struct cell_case *cell_find(const struct cell *cell, const struct result_case *result)
{
    for (size_t i = 0; i < cell->count; i++)
        if (cell->cases[i].member.result == result)
            return &cell->cases[i];
    return NULL;
}

/* A block of one design is its own cell, and is not judged twice. */
static void star_block(struct cases block, size_t *rounds_needed)
{
    struct cells whole = cells_by(cases_copy(block), BY_BLOCK, metric_throughput), cells = {0};
    cells_judge(whole, metric_throughput);
    if (whole.count && whole.items->cases->member.cell_size < whole.items->count)
        cells = cells_of_locks(block, metric_throughput);
    cells_judge(cells, metric_throughput);
    for (size_t i = 0; i < block.count; i++)
        block.items[i].starred = false;
    const struct cell *cell = whole.items;
    if (cell && cell->undecided && cell->rounds_needed > *rounds_needed)
        *rounds_needed = cell->rounds_needed;
    size_t stars = 0;
    for (size_t i = 0; cell && !cell->undecided && i < block.count; i++) {
        const struct result_case *result = block.items[i].result;
        const struct cell_case *own = cell_find(cell, result);
        bool starred = own && !own->beaten;
        for (size_t c = 0; starred && c < cells.count; c++)
            starred = !(own = cell_find(&cells.items[c], result)) || !own->beaten;
        stars += block.items[i].starred = starred;
    }
    for (size_t i = 0; stars && 2 * stars > cell->count && i < block.count; i++)
        block.items[i].starred = false;
    cells_free(&whole);
    cells_free(&cells);
}

size_t cases_star(struct cases cases)
{
    size_t rounds_needed = 0;
    cases_sort(cases, BY_BLOCK);
    for (struct cases block = {0}; cases_next_group(cases, BY_BLOCK, &block);)
        star_block(block, &rounds_needed);
    return rounds_needed;
}
