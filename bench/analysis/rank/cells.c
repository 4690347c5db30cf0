#include "bench/analysis/rank/cells.h"

#include <math.h>
#include <stdlib.h>

static int by_merit(const void *left, const void *right)
{
    const struct placing *a = left, *b = right;
    if (a->merit != b->merit)
        return a->merit > b->merit ? -1 : 1;
    return (a->entrant.result > b->entrant.result) - (a->entrant.result < b->entrant.result);
}

static void enter(struct standing *standing, struct lineup group, const struct metric *metric)
{
    for (size_t i = 0; i < group.count; i++) {
        const struct entrant *entrant = &group.items[i];
        const struct metric *own = metric_for(metric, entrant->result);
        double merit = entrant->result->status == STATUS_STALLED
                           ? 0
                           : metric_merit(own, metric_estimate(own, entrant->result).median);
        standing->entered += !entrant->result->unsafe && isfinite(merit);
        if (entrant->competes && isfinite(merit))
            *APPEND(standing->placings, standing->count) =
                (struct placing){.entrant = *entrant, .merit = merit};
    }
    if (standing->count)
        qsort(standing->placings, standing->count, sizeof *standing->placings, by_merit);
}

/* Takes over `standing`. */
static void add(struct standings *standings, struct standing standing, size_t fewest)
{
    if (standing.count < fewest || !(standing.placings->merit > 0)) {
        free(standing.placings);
        return;
    }
    for (size_t i = 0; i < standing.count; i++) {
        struct placing *placing = &standing.placings[i];
        placing->share = placing->merit / standing.placings->merit;
        standing.oversubscribed |= placing->entrant.result->oversubscribed;
        standing.unsettled |= case_is_unsettled(placing->entrant.result);
    }
    *APPEND(standings->items, standings->count) = standing;
}

/* Takes over `cases`. */
static struct standings standings_by(struct lineup cases, unsigned parts,
                                     const struct metric *metric)
{
    struct standings standings = {0};
    lineup_sort(cases, parts);
    for (struct lineup group = {0}; lineup_next(cases, parts, &group);) {
        struct standing standing = {0};
        enter(&standing, group, metric);
        add(&standings, standing, 1);
    }
    free(cases.items);
    return standings;
}

struct standings standings_of_locks(struct lineup lineup, const struct metric *metric)
{
    struct lineup locked = {NEW(struct entrant, lineup.count), 0};
    for (size_t i = 0; i < lineup.count; i++)
        if (!case_takes_no_lock(lineup.items[i].result))
            locked.items[locked.count++] = lineup.items[i];
    return standings_by(locked, BY_CELL, metric);
}

static void keep_best_settings(struct standing *standing)
{
    size_t kept = 0;
    for (size_t i = 0; i < standing->count; i++) {
        size_t earlier = 0;
        while (earlier < kept && case_compare(standing->placings[earlier].entrant.result,
                                              standing->placings[i].entrant.result, CASE_DESIGN))
            earlier++;
        if (earlier == kept)
            standing->placings[kept++] = standing->placings[i];
    }
    standing->count = kept;
}

/* Of each lock that has at least `fewest` designs. Returns whether there was one. */
static bool add_design_cells(struct standings *standings, struct lineup contest,
                             struct lineup lock_free, size_t fewest, const struct metric *metric)
{
    size_t before = standings->count;
    for (struct lineup group = {0}; lineup_next(contest, BY_LOCK, &group);) {
        struct standing standing = {0};
        if (group.items != lock_free.items)
            enter(&standing, group, metric);
        keep_best_settings(&standing);
        if (standing.count >= fewest)
            enter(&standing, lock_free, metric);
        keep_best_settings(&standing);
        add(standings, standing, 2);
    }
    return standings->count > before;
}

struct standings standings_of_designs(struct lineup lineup, const struct metric *metric)
{
    struct standings standings = {0};
    struct lineup sorted = {NEW(struct entrant, lineup.count), 0};
    for (size_t i = 0; i < lineup.count; i++)
        if (lineup.items[i].competes)
            sorted.items[sorted.count++] = lineup.items[i];
    lineup_sort(sorted, BY_CONTEST | BY_LOCK);
    for (struct lineup contest = {0}; lineup_next(sorted, BY_CONTEST, &contest);) {
        struct lineup lock_free = {0};
        for (struct lineup group = {0}; lineup_next(contest, BY_LOCK, &group);)
            if (case_takes_no_lock(group.items->result))
                lock_free = group;
        if (!add_design_cells(&standings, contest, lock_free, 2, metric) &&
            !add_design_cells(&standings, contest, lock_free, 1, metric))
            add_design_cells(&standings, lock_free, (struct lineup){0}, 2, metric);
    }
    free(sorted.items);
    return standings;
}

static void judge(struct standing *standing, const struct metric *metric)
{
    standing->unbeaten = 1;
    for (size_t i = 1; i < standing->count; i++) {
        struct placing *placing = &standing->placings[i];
        placing->beaten = !case_is_measured(placing->entrant.result);
        if (placing->beaten)
            continue;
        struct comparison lead = standings_compare(&standing->placings->entrant, &placing->entrant,
                                                   metric, DEFAULT_DRIFT);
        standing->undecided |= lead.outcome == OUTCOME_UNKNOWN;
        if (lead.rounds_needed > standing->rounds_needed)
            standing->rounds_needed = lead.rounds_needed;
        placing->beaten = lead.outcome == OUTCOME_FASTER && placing->share <= TIE;
        standing->unbeaten += !placing->beaten;
    }
}

void standings_judge(struct standings standings, const struct metric *metric)
{
    for (size_t i = 0; i < standings.count; i++)
        judge(&standings.items[i], metric);
}

void standings_free(struct standings *standings)
{
    for (size_t i = 0; i < standings->count; i++)
        free(standings->items[i].placings);
    free(standings->items);
    *standings = (struct standings){0};
}

static const struct placing *standing_find(const struct standing *standing,
                                           const struct result_case *result)
{
    for (size_t i = 0; i < standing->count; i++)
        if (standing->placings[i].entrant.result == result)
            return &standing->placings[i];
    return NULL;
}

/* A contest of one design is its own cell, and is not judged twice. */
static void star_contest(struct lineup contest, size_t *rounds_needed)
{
    struct standings whole = standings_by(lineup_copy(contest), BY_CONTEST, metric_throughput),
                     cells = {0};
    standings_judge(whole, metric_throughput);
    if (whole.count && whole.items->placings->entrant.cell_size < whole.items->count)
        cells = standings_of_locks(contest, metric_throughput);
    standings_judge(cells, metric_throughput);
    for (size_t i = 0; i < contest.count; i++)
        contest.items[i].starred = false;
    const struct standing *standing = whole.items;
    if (standing && standing->undecided && standing->rounds_needed > *rounds_needed)
        *rounds_needed = standing->rounds_needed;
    size_t stars = 0;
    for (size_t i = 0; standing && !standing->undecided && i < contest.count; i++) {
        const struct result_case *result = contest.items[i].result;
        const struct placing *own = standing_find(standing, result);
        bool starred = own && !own->beaten;
        for (size_t c = 0; starred && c < cells.count; c++)
            starred = !(own = standing_find(&cells.items[c], result)) || !own->beaten;
        stars += contest.items[i].starred = starred;
    }
    for (size_t i = 0; stars && 2 * stars > standing->count && i < contest.count; i++)
        contest.items[i].starred = false;
    standings_free(&whole);
    standings_free(&cells);
}

size_t standings_star(struct lineup lineup)
{
    size_t rounds_needed = 0;
    lineup_sort(lineup, BY_CONTEST);
    for (struct lineup contest = {0}; lineup_next(lineup, BY_CONTEST, &contest);)
        star_contest(contest, &rounds_needed);
    return rounds_needed;
}
