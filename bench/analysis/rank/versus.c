#include "bench/analysis/rank/versus.h"

#include <math.h>
#include <stdlib.h>

/* Keeps the logarithm finite where one side finished nothing. */
#define WIDEST_RATIO 1e12

static struct comparison compare_cases(const struct grouped_case *own,
                                       const struct grouped_case *other,
                                       const struct metric *metric)
{
    struct comparison comparison = comparison_in_block(own, other, metric, DEFAULT_DRIFT);
    if (case_is_measured(own->result) != case_is_measured(other->result)) {
        bool stalled = !case_is_measured(own->result);
        comparison.ratio = comparison.low = comparison.high = stalled ? 0 : INFINITY;
        comparison.outcome = stalled ? OUTCOME_SLOWER : OUTCOME_FASTER;
    }
    return comparison;
}

struct versus versus_of(const struct ranking *ranking, const struct metric *metric,
                        const struct ranking_row *row, const struct ranking_row *other)
{
    struct versus versus = {metric, row, other, NEW(struct versus_cell, ranking->cells.count), 0};
    for (size_t i = 0; i < ranking->cells.count; i++) {
        const struct cell *cell = &ranking->cells.items[i];
        const struct cell_case *a = cell->load < LOAD_EMPTY ? cell_case_of(cell, row) : NULL;
        const struct cell_case *b = a ? cell_case_of(cell, other) : NULL;
        if (!b)
            continue;
        struct comparison comparison = compare_cases(&a->member, &b->member, metric);
        if (!isnan(comparison.ratio))
            versus.cells[versus.count++] =
                (struct versus_cell){cell, &a->member, &b->member, comparison};
    }
    return versus;
}

void versus_free(struct versus *versus)
{
    free(versus->cells);
    *versus = (struct versus){0};
}

/* One round of one side: the sum of the logarithms of its merit, over the cells that had it. */
struct round_sum {
    unsigned round;
    double sum;
    size_t cells;
};

struct side {
    struct round_sum *rounds; /* ascending */
    size_t count;
};

static int by_round(const void *left, const void *right)
{
    const struct round_sum *a = left, *b = right;
    return (a->round > b->round) - (a->round < b->round);
}

/* Only a round that the first case has can be in every cell. */
static void side_add(struct side *side, const struct result_case *result,
                     const struct metric *asked)
{
    if (!side->rounds) {
        side->rounds = NEW(struct round_sum, side->count = result->trial_count);
        for (size_t i = 0; i < side->count; i++)
            side->rounds[i].round = result->trials[i].round;
        qsort(side->rounds, side->count, sizeof *side->rounds, by_round);
    }
    const struct metric *metric = metric_for(asked, result);
    for (size_t i = 0; metric->of_trial && i < result->trial_count; i++) {
        struct round_sum *round = bsearch(&(struct round_sum){.round = result->trials[i].round},
                                          side->rounds, side->count, sizeof *round, by_round);
        double merit = metric_merit(metric, metric->of_trial(metric, result, &result->trials[i]));
        if (round && !isnan(merit)) {
            round->sum += log(merit);
            round->cells++;
        }
    }
}

/* A made-up case whose trials have the geometric means as their throughput. Frees the side. */
static struct result_case side_as_case(struct side *side, size_t cells, unsigned run)
{
    struct result_case mean = {.run = run, .trials = NEW(struct trial, side->count)};
    for (const struct round_sum *at = side->rounds; at < END_OF(side->rounds, side->count); at++)
        if (at->cells == cells)
            mean.trials[mean.trial_count++] = (struct trial){
                .round = at->round, .ops = exp(at->sum / (double)cells), .seconds = 1};
    free(side->rounds);
    return mean;
}

struct overall versus_overall(const struct versus *versus, enum load load, unsigned origin,
                              size_t family)
{
    struct overall overall = {0};
    struct side own = {0}, other = {0};
    bool paired = true;
    double sum = 0;
    for (const struct versus_cell *at = versus->cells; at < END_OF(versus->cells, versus->count);
         at++) {
        const struct result_case *a = at->own->result, *b = at->other->result;
        if (at->cell->load != load || (origin != ANY_ORIGIN && a->origin != origin))
            continue;
        overall.cells++;
        overall.unsettled |= at->own->unsettled || at->other->unsettled;
        sum += log(fmin(fmax(at->comparison.ratio, 1 / WIDEST_RATIO), WIDEST_RATIO));
        paired &= at->comparison.paired;
        side_add(&own, a, versus->metric);
        side_add(&other, b, versus->metric);
    }
    /* Cases of different runs are compared without pairing, and with an allowance for drift. */
    struct result_case a = side_as_case(&own, overall.cells, 0);
    struct result_case b = side_as_case(&other, overall.cells, !paired);
    struct comparison *comparison = &overall.comparison;
    *comparison =
        comparison_of(&a, &b, (struct question){metric_throughput, family, DEFAULT_DRIFT});
    comparison->subject = comparison->baseline = NULL;
    comparison->ratio = overall.cells ? exp(sum / (double)overall.cells) : NAN;
    comparison_widen(comparison,
                     &(struct comparison){.low = comparison->ratio, .high = comparison->ratio});
    free(a.trials);
    free(b.trials);
    return overall;
}

bool is_clearly_ahead(const struct comparison *comparison)
{
    return comparison->outcome == OUTCOME_FASTER && TIE * comparison->ratio >= 1;
}

bool is_clearly_behind(const struct comparison *comparison)
{
    return comparison->outcome == OUTCOME_SLOWER && comparison->ratio <= TIE;
}
