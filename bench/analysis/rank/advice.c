#include "bench/analysis/rank/advice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Below this ratio against the lock to use, a lock is one to avoid. */
#define POOR 0.5
/* A rival must gain this factor in some cell to be named as an exception. */
#define CLEAR_GAIN 1.2
/* The choice takes half of the 5% risk of a needless change, so exceptions get by with less. */
#define EXCEPTION_CAUTION 4

/* The searches below look at every cell of every rival, so they share the risk among all those. */
struct search {
    const struct scoreboard *board;
    struct advice *advice;
    size_t family;
    double best_gain[LOAD_EMPTY];
};

static bool holds_among(const struct versus_cell *cell, const struct metric *metric, size_t family)
{
    struct question question = {metric, family, DEFAULT_DRIFT};
    return comparison_of(cell->own->result, cell->other->result, question).outcome ==
           OUTCOME_FASTER;
}

static double factor_in(const struct versus_cell *cell, const struct metric *metric)
{
    return metric_estimate(metric, cell->own->result).median /
           metric_estimate(metric, cell->other->result).median;
}

static struct evidence evidence_of(const struct versus *versus, enum load basis, size_t family)
{
    struct evidence evidence = {versus->other, versus_overall(versus, basis, ANY_ORIGIN, family),
                                .cells = versus->count};
    double dearest = MUCH_CHEAPER, least_fair = 1 / MUCH_FAIRER;
    for (const struct versus_cell *at = versus->cells; at < END_OF(versus->cells, versus->count);
         at++) {
        if (!evidence.worst.cell || at->comparison.ratio < evidence.worst.comparison.ratio)
            evidence.worst = *at;
        if (at->cell->load != basis)
            continue;
        double cpu = factor_in(at, metric_cpu), fairness = factor_in(at, metric_fairness);
        if (cpu >= dearest && isfinite(cpu)) {
            dearest = cpu;
            evidence.dearest = *at;
        }
        if (fairness <= least_fair) {
            least_fair = fairness;
            evidence.least_fair = *at;
        }
    }
    return evidence;
}

/* A change is advised only where it beats the baseline too. */
static bool wins(const struct search *search, const struct ranking_row *rival,
                 const struct versus_cell *at)
{
    const struct choice *choice = &search->advice->choice;
    if (!is_clearly_ahead(&at->comparison))
        return false;
    if (!choice->baseline || choice->baseline == rival || choice->baseline == choice->use)
        return true;
    const struct cell_case *base = cell_case_of(at->cell, choice->baseline);
    return base && comparison_in_block(at->own, &base->member, search->board->metric, DEFAULT_DRIFT)
                           .outcome == OUTCOME_FASTER;
}

/* Whether `next` is the ranking's next cell, on the same curve and under the same load. */
static bool continues(const struct cell *cell, const struct cell *next)
{
    return next == cell + 1 && next->load == cell->load &&
           !group_order(&cell->cases->member, &next->cases->member, BY_SCENARIO | BY_DESIGN);
}

static void consider_stretch(struct search *search, const struct versus *versus,
                             const struct versus_cell *first, const struct versus_cell *last)
{
    const struct cells *all = &search->board->locks.cells;
    const struct cell *top = last->cell;
    struct exception found = {versus->row,
                              {first->own->result->threads, last->own->result->threads,
                               top + 1 == all->items + all->count || !continues(top, top + 1)},
                              .least = *first,
                              .most = *first};
    double gain = 0;
    for (const struct versus_cell *at = first; at <= last; at++) {
        gain += log(at->comparison.ratio);
        found.least = at->comparison.ratio < found.least.comparison.ratio ? *at : found.least;
        found.most = at->comparison.ratio > found.most.comparison.ratio ? *at : found.most;
        found.unsettled |= at->own->unsettled || at->other->unsettled;
    }
    if (gain <= search->best_gain[top->load] || found.most.comparison.ratio < CLEAR_GAIN ||
        !holds_among(&found.most, versus->metric, search->family))
        return;
    bool met = false;
    for (const struct versus_cell *at = versus->cells; at < END_OF(versus->cells, versus->count);
         at++) {
        met |= at->cell->oversubscribed;
        found.needs_cpus |= at->cell->oversubscribed && at->comparison.ratio < FAR_BEHIND;
    }
    found.needs_cpus |= !met && search->board->locks.cell_count[LOAD_OVERSUBSCRIBED];
    search->best_gain[top->load] = gain;
    search->advice->exceptions[top->load] = found;
}

static void find_exceptions(struct search *search, const struct versus *versus)
{
    const struct versus_cell *end = END_OF(versus->cells, versus->count);
    for (const struct versus_cell *first = versus->cells, *last; first < end; first = last + 1) {
        last = first;
        if (!wins(search, versus->row, first))
            continue;
        while (last + 1 < end && continues(last->cell, last[1].cell) &&
               wins(search, versus->row, last + 1))
            last++;
        consider_stretch(search, versus, first, last);
    }
}

/* How a rival does against the lock to use. */
struct rival {
    const struct ranking_row *row;
    struct overall overall;
    struct versus_cell worst_oversubscribed; /* of those in which it is shown to be slower */
};

static struct rival meet(struct search *search, const struct ranking_row *rival)
{
    const struct scoreboard *board = search->board;
    const struct choice *choice = &search->advice->choice;
    struct versus versus = versus_of(&board->locks, board->metric, rival, choice->use);
    struct rival result = {
        rival, .overall = versus_overall(&versus, board->locks.basis, ANY_ORIGIN, choice->family)};
    struct versus_cell *worst = &result.worst_oversubscribed;
    for (const struct versus_cell *at = versus.cells; at < END_OF(versus.cells, versus.count); at++)
        if (at->cell->load == LOAD_OVERSUBSCRIBED && at->comparison.outcome == OUTCOME_SLOWER &&
            (!worst->cell || at->comparison.ratio < worst->comparison.ratio))
            *worst = *at;
    if (!rival->failure)
        find_exceptions(search, &versus);
    versus_free(&versus);
    return result;
}

static void add_laggard(struct laggards *laggards, const struct ranking_row *row, double ratio)
{
    *APPEND(laggards->rows, laggards->count) = row;
    if (laggards->count == 1 || ratio < laggards->least) {
        memmove(laggards->rows + 1, laggards->rows, (laggards->count - 1) * sizeof *laggards->rows);
        laggards->rows[0] = row;
        laggards->least = ratio;
    }
    laggards->most = fmax(laggards->most, ratio);
}

/* The baseline is never one to avoid, since the evidence says how far behind it is. Nor is a lock
 * that is advised under some condition, since that sentence names the condition. */
static void warn_of(struct advice *advice, const struct rival *rival)
{
    const struct versus_cell *worst = &rival->worst_oversubscribed;
    const struct comparison *overall = &rival->overall.comparison;
    if (rival->row->failure || rival->row == advice->choice.baseline ||
        rival->row == advice->exceptions[LOAD_FITS].rival ||
        rival->row == advice->exceptions[LOAD_OVERSUBSCRIBED].rival)
        return;
    if (overall->outcome == OUTCOME_SLOWER && overall->ratio < POOR) {
        add_laggard(&advice->slow, rival->row, overall->ratio);
        advice->slow.unsettled |= rival->overall.unsettled;
    } else if (worst->cell && worst->comparison.ratio < POOR) {
        add_laggard(&advice->collapsing, rival->row, worst->comparison.ratio);
        advice->collapsing.unsettled |= worst->own->unsettled;
        advice->collapsing.convoy = (advice->collapsing.count == 1 || advice->collapsing.convoy) &&
                                    case_is_convoy(worst->own->result);
    }
}

static void judge_locks(struct advice *advice, const struct scoreboard *board)
{
    const struct ranking *locks = &board->locks;
    struct choice *choice = &advice->choice;
    struct search search = {board, advice,
                            .family = EXCEPTION_CAUTION * choice->family * locks->cells.count};
    struct rival *rivals = NEW(struct rival, locks->count);
    const struct ranking_row *against = choice->baseline;
    size_t count = 0;
    for (const struct ranking_row *row = locks->items; row < END_OF(locks->items, locks->count);
         row++)
        if (row != choice->use)
            rivals[count++] = meet(&search, row);
    for (const struct rival *rival = rivals; rival < END_OF(rivals, count); rival++) {
        const struct comparison *overall = &rival->overall.comparison;
        if (rival->row->failure || !rival->overall.cells)
            continue;
        if (!against && is_clearly_behind(overall))
            against = rival->row;
        if (!is_clearly_behind(overall) && !is_clearly_ahead(overall) && advice->ties++ == 0)
            advice->tied = rival->row;
    }
    for (size_t i = 0; i < count; i++)
        warn_of(advice, &rivals[i]);
    free(rivals);
    if (against && against != choice->use) {
        struct versus versus = versus_of(locks, board->metric, choice->use, against);
        advice->evidence = evidence_of(&versus, locks->basis, choice->family);
        versus_free(&versus);
    }
}

static const char *lock_of(const struct versus_cell *at)
{
    const struct result_case *own = at->own->result, *other = at->other->result;
    return !case_takes_no_lock(other) ? other->lock : !case_takes_no_lock(own) ? own->lock : NULL;
}

/* Designs are judged under the lock to use if they ran under it, or else under the baseline, or
 * else under the first lock that they ran under. */
static const char *lock_for_designs(const struct ranking *designs, const struct choice *choice)
{
    const char *chosen = NULL;
    int best = -1;
    for (const struct cell *cell = designs->cells.items;
         cell < END_OF(designs->cells.items, designs->cells.count); cell++) {
        for (size_t i = 0; cell->load == designs->basis && i < cell->count; i++) {
            const struct result_case *result = cell->cases[i].member.result;
            int claim = choice->use && text_equal(result->lock, choice->use->name)
                            ? 2
                            : lock_is_reference(result->lock);
            if (claim > best && !case_takes_no_lock(result)) {
                best = claim;
                chosen = result->lock;
            }
        }
    }
    return chosen;
}

static struct design_advice judge_designs(const struct scoreboard *board,
                                          const struct ranking *designs,
                                          const struct choice *choice)
{
    struct design_advice advice = {designs, lock_for_designs(designs, choice),
                                   .base = &designs->items[designs->count > 1]};
    for (size_t i = 0; i < designs->count; i++)
        if (strcmp(designs->items[i].name, PLAIN_DESIGN) == 0)
            advice.base = &designs->items[i];
    for (const struct ranking_row *row = designs->items;
         row < END_OF(designs->items, designs->count); row++) {
        if (row == advice.base || row->failure)
            continue;
        struct versus versus = versus_of(designs, board->metric, row, advice.base);
        for (const struct versus_cell *at = versus.cells; at < END_OF(versus.cells, versus.count);
             at++) {
            if (at->cell->load != designs->basis ||
                (lock_of(at) && !text_equal(lock_of(at), advice.lock)))
                continue;
            advice.has_intervals |= at->comparison.outcome != OUTCOME_UNKNOWN;
            if (is_clearly_ahead(&at->comparison) &&
                (!advice.gain.cell || at->comparison.ratio > advice.gain.comparison.ratio) &&
                holds_among(at, board->metric, designs->cells.count * (designs->count - 1)))
                advice.gain = *at;
        }
        versus_free(&versus);
    }
    if (advice.gain.cell)
        advice.lock = lock_of(&advice.gain);
    return advice;
}

struct advice advice_of(const struct scoreboard *board)
{
    struct advice advice = {choice_of(&board->locks, board->metric, board->results->origin_count),
                            .designs = NEW(struct design_advice, board->design_count)};
    struct choice *choice = &advice.choice;
    if (choice->use)
        judge_locks(&advice, board);
    /* Without a baseline, a lock needs a reason: it beats another, or the faster ones fail it. */
    if (choice->use && !choice->baseline && !advice.evidence.against && !choice->blocked.row &&
        !advice.collapsing.count && !board->data_set_count) {
        choice->use = NULL;
        memset(advice.exceptions, 0, sizeof advice.exceptions);
    }
    for (size_t i = 0; i < board->design_count; i++)
        advice.designs[i] = judge_designs(board, &board->designs[i], choice);
    return advice;
}

void advice_free(struct advice *advice)
{
    free(advice->slow.rows);
    free(advice->collapsing.rows);
    free(advice->designs);
}
