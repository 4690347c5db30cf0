/* The lower bound is that of the resampled score, with each cell's best picked anew. That alone
 * would not do for the upper: where locks tie, the best median is lucky, every share comes out too
 * low, and resampling lowers it again. So the upper bound is taken against whichever of the
 * unbeaten falls most in each draw, since the leader's luck may have been that large. */
#include "bench/analysis/rank/ranking.h"

#include "bench/analysis/stats/ranks.h"
#include "bench/base/random.h"

#include <math.h>
#include <stdlib.h>

#define DRAWS 400
/* There are weights for this many rounds. Later rounds use the same weights again. */
#define WEIGHTED_ROUNDS 251
#define ROUNDS_BETWEEN_RUNS 67
/* Keeps the logarithm of an empty trial finite. */
#define LEAST_MERIT 1e-300
/* A lower bound that is below its score by this factor comes from empty trials, and is given as 0.
 */
#define NOTHING 1e-9

/* A value for each draw. */
struct draws {
    float of[DRAWS];
};

struct observation {
    double log_merit;
    const struct draws *weight;
};

/* Sums over a row's cells. */
struct resampled {
    struct draws log_share, luck;
    bool lacks_rounds;
};

static struct draws *new_weights(void)
{
    struct draws *weights = NEW(struct draws, WEIGHTED_ROUNDS);
    struct random random = random_seeded(0, 0);
    for (size_t round = 0; round < WEIGHTED_ROUNDS; round++)
        for (size_t d = 0; d < DRAWS; d++)
            weights[round].of[d] = (float)-log1p(-random_unit(&random));
    return weights;
}

static int by_merit(const void *left, const void *right)
{
    const struct observation *a = left, *b = right;
    return (a->log_merit > b->log_merit) - (a->log_merit < b->log_merit);
}

/* How far each draw's weighted median lies from the plain one. */
static void draw_medians(const struct observation *sorted, size_t count, struct draws *errors)
{
    struct draws below = {0}; /* the weight below the trial at hand, less that from it on */
    double median = sorted[(count - 1) / 2].log_merit / 2 + sorted[count / 2].log_merit / 2;
    for (size_t i = 0; i < count; i++)
        for (size_t d = 0; d < DRAWS; d++)
            below.of[d] -= sorted[i].weight->of[d];
    for (size_t i = 0; i < count; i++) {
        float error = (float)(sorted[i].log_merit - median);
        for (size_t d = 0; d < DRAWS; d++) {
            errors->of[d] = below.of[d] < 0 ? error : errors->of[d];
            below.of[d] += 2 * sorted[i].weight->of[d];
        }
    }
}

/* Returns whether the case has trials enough for an interval. `errors` starts as zeros. */
static bool draw_case(const struct result_case *result, const struct metric *metric,
                      const struct draws *weights, struct draws *errors)
{
    struct observation *seen = NEW(struct observation, result->trial_count);
    size_t count = 0;
    for (size_t i = 0; i < result->trial_count; i++) {
        const struct trial *trial = &result->trials[i];
        double merit = metric_merit(metric, metric->of_trial(metric, result, trial));
        size_t slot = trial->round + (size_t)result->run * ROUNDS_BETWEEN_RUNS;
        if (isfinite(merit))
            seen[count++] = (struct observation){log(fmax(merit, LEAST_MERIT)),
                                                 &weights[slot % WEIGHTED_ROUNDS]};
    }
    qsort(seen, count, sizeof *seen, by_merit);
    if (count)
        draw_medians(seen, count, errors);
    free(seen);
    return ranks_sign_cut(count, RISK).depth > 0;
}

static float log_share(const struct cell_case *cell_case)
{
    return (float)log(fmax(cell_case->share, LEAST_MERIT));
}

static void draw_cell(const struct ranking *ranking, const struct cell *cell,
                      const struct metric *metric, const struct draws *weights,
                      struct resampled *sums)
{
    struct draws *errors = NEW(struct draws, cell->count), best = {0}, fall = {0};
    bool leader_has_rounds = false;
    for (size_t i = 0; i < cell->count; i++) {
        const struct cell_case *cell_case = &cell->cases[i];
        bool has_rounds =
            draw_case(cell_case->member.result, metric_for(metric, cell_case->member.result),
                      weights, &errors[i]);
        leader_has_rounds |= i == 0 && has_rounds;
        sums[cell_case->row - ranking->items].lacks_rounds |= !has_rounds || !leader_has_rounds;
        float share = log_share(cell_case);
        const float *error = errors[i].of;
        for (size_t d = 0; i == 0 && d < DRAWS; d++)
            best.of[d] = share + (fall.of[d] = error[d]);
        for (size_t d = 0; d < DRAWS; d++)
            best.of[d] = share + error[d] > best.of[d] ? share + error[d] : best.of[d];
        if (!cell_case->beaten)
            for (size_t d = 0; d < DRAWS; d++)
                fall.of[d] = error[d] < fall.of[d] ? error[d] : fall.of[d];
    }
    for (size_t i = 0; i < cell->count; i++) {
        const struct cell_case *cell_case = &cell->cases[i];
        struct resampled *sum = &sums[cell_case->row - ranking->items];
        float share = log_share(cell_case);
        for (size_t d = 0; d < DRAWS; d++) {
            sum->log_share.of[d] += share + errors[i].of[d] - best.of[d];
            sum->luck.of[d] += errors[i].of[d] - fall.of[d];
        }
    }
    free(errors);
}

static struct bounds bounds_of(const struct draws *sums, size_t cells)
{
    double means[DRAWS];
    for (size_t d = 0; d < DRAWS; d++)
        means[d] = exp((double)sums->of[d] / (double)cells);
    ranks_sort(means, DRAWS);
    return ranks_bounds(means, DRAWS, (struct cut){.depth = (size_t)(DRAWS * RISK / 2)});
}

static void add_for_load(struct ranking *ranking, enum load load, const struct metric *metric,
                         const struct draws *weights)
{
    struct resampled *sums = NEW(struct resampled, ranking->count);
    for (size_t i = 0; i < ranking->cells.count; i++)
        if (ranking->cells.items[i].load == load)
            draw_cell(ranking, &ranking->cells.items[i], metric, weights, sums);
    for (size_t i = 0; i < ranking->count; i++) {
        struct score *score = &ranking->items[i].score[load];
        if (!(score->value > 0) || sums[i].lacks_rounds)
            continue;
        score->low = fmin(bounds_of(&sums[i].log_share, score->cells).low, score->value);
        if (score->low < NOTHING * score->value)
            score->low = 0;
        score->high = fmin(score->value * fmax(bounds_of(&sums[i].luck, score->cells).high, 1), 1);
    }
    free(sums);
}

void score_intervals_add(struct ranking *ranking, const struct metric *metric)
{
    if (!metric->of_trial || ranking->count < 2)
        return;
    struct draws *weights = new_weights();
    for (enum load load = 0; load < LOADS; load++)
        add_for_load(ranking, load, metric, weights);
    free(weights);
}
