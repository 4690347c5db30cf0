/* All work is on logarithms of merit, so that swapping the sides inverts the result. */
#include "bench/analysis/compare/comparison.h"

#include "bench/analysis/stats/ranks.h"
#include "bench/analysis/traits.h"

#include <math.h>
#include <stdlib.h>

/* Bounds the table of all differences between two samples. */
#define MOST_UNPAIRED_TRIALS 256

const char *const outcome_names[] = {NULL, "indistinguishable", "faster", "slower"};

struct sample {
    double *logs;
    size_t count;
};

/* NAN if the trial lacks the metric. */
static double log_merit(const struct metric *metric, const struct result_case *result,
                        const struct trial *trial)
{
    return metric->of_trial ? log(metric_merit(metric, metric->of_trial(metric, result, trial)))
                            : NAN;
}

static double median_ratio(const double *sorted, size_t count)
{
    double median = ranks_median(sorted, count);
    return isnan(median) ? 1 : exp(median); /* NAN lies between the two infinities */
}

static struct sample all_differences(struct sample a, struct sample b)
{
    struct sample all = {NEW(double, (a.count * b.count)), 0};
    for (size_t i = 0; i < a.count; i++)
        for (size_t j = 0; j < b.count; j++)
            all.logs[all.count++] = ranks_difference(a.logs[i], b.logs[j]);
    ranks_sort(all.logs, all.count);
    return all;
}

static void decide(struct comparison *comparison, double low, double high)
{
    comparison->low = low;
    comparison->high = high;
    comparison->outcome = isnan(low) ? OUTCOME_UNKNOWN
                          : low > 1  ? OUTCOME_FASTER
                          : high < 1 ? OUTCOME_SLOWER
                                     : OUTCOME_INDISTINGUISHABLE;
}

static void conclude(struct comparison *comparison, struct bounds logs)
{
    decide(comparison, exp(logs.low), exp(logs.high));
}

void comparison_widen(struct comparison *comparison, const struct comparison *other)
{
    if (isnan(comparison->low) || isnan(other->low))
        decide(comparison, NAN, NAN);
    else
        decide(comparison, fmin(comparison->low, other->low), fmax(comparison->high, other->high));
    if (comparison->rounds_needed < other->rounds_needed)
        comparison->rounds_needed = other->rounds_needed;
}

/* Bonferroni's rule. */
static double risk_of_each(struct question question)
{
    return RISK / (double)(question.family ? question.family : 1);
}

static size_t rounds_for_signs(double risk)
{
    return (size_t)ceil(log2(2 / risk));
}

static size_t rounds_for_rank_sum(double risk)
{
    size_t rounds = 2;
    while (ranks_sum_cut(rounds, rounds, risk).depth == 0)
        rounds++;
    return rounds;
}

static struct comparison unknown(const struct result_case *subject,
                                 const struct result_case *baseline)
{
    return (struct comparison){
        .subject = subject, .baseline = baseline, .ratio = NAN, .low = NAN, .high = NAN};
}

/* Of very many trials, takes some that are spread evenly over the run. */
static struct sample sample_of(const struct result_case *result, const struct metric *metric)
{
    size_t count = result->trial_count;
    if (count > MOST_UNPAIRED_TRIALS)
        count = MOST_UNPAIRED_TRIALS;
    struct sample sample = {NEW(double, count), 0};
    for (size_t i = 0; i < count; i++) {
        sample.logs[sample.count] =
            log_merit(metric, result, &result->trials[i * result->trial_count / count]);
        sample.count += isnan(sample.logs[sample.count]) ? 0 : 1;
    }
    return sample;
}

static void compare_samples(struct comparison *comparison, struct sample a, struct sample b,
                            struct question question)
{
    double risk = risk_of_each(question), drift = log1p(question.drift);
    struct sample all = all_differences(a, b);
    struct bounds logs = ranks_bounds(all.logs, all.count, ranks_sum_cut(a.count, b.count, risk));
    comparison->ratio = median_ratio(all.logs, all.count);
    comparison->rounds = a.count < b.count ? a.count : b.count;
    conclude(comparison, (struct bounds){logs.low - drift, logs.high + drift});
    if (isnan(logs.low))
        comparison->rounds_needed = rounds_for_rank_sum(risk);
    free(all.logs);
}

struct comparison comparison_unpaired(const struct result_case *subject,
                                      const struct result_case *baseline, struct question question)
{
    const struct metric *metric = metric_for(question.metric, subject);
    struct comparison comparison = unknown(subject, baseline);
    if (!case_is_measured(subject) || !case_is_measured(baseline))
        return comparison;
    struct sample a = sample_of(subject, metric), b = sample_of(baseline, metric);
    if (a.count && b.count)
        compare_samples(&comparison, a, b, question);
    else
        comparison.ratio = metric_merit(metric, metric_estimate(metric, subject).median) /
                           metric_merit(metric, metric_estimate(metric, baseline).median);
    free(a.logs);
    free(b.logs);
    return comparison;
}

static int by_round(const void *left, const void *right)
{
    const struct trial *a = *(const struct trial *const *)left;
    const struct trial *b = *(const struct trial *const *)right;
    if (a->round != b->round)
        return a->round < b->round ? -1 : 1;
    return (a > b) - (a < b);
}

static const struct trial **trials_by_round(const struct result_case *result)
{
    const struct trial **trials = NEW(const struct trial *, result->trial_count);
    bool in_order = true;
    for (size_t i = 0; i < result->trial_count; i++) {
        trials[i] = &result->trials[i];
        in_order &= i == 0 || trials[i - 1]->round <= trials[i]->round;
    }
    if (!in_order)
        qsort(trials, result->trial_count, sizeof *trials, by_round);
    return trials;
}

/* The rounds that both cases have, in step. */
struct pairs {
    struct sample subject, baseline;
};

static struct pairs pair_up(const struct result_case *subject, const struct result_case *baseline,
                            const struct metric *metric)
{
    const struct trial **a = trials_by_round(subject), **b = trials_by_round(baseline);
    struct pairs pairs = {{NEW(double, subject->trial_count), 0},
                          {NEW(double, subject->trial_count), 0}};
    for (size_t i = 0, j = 0; i < subject->trial_count && j < baseline->trial_count;) {
        if (a[i]->round < b[j]->round) {
            i++;
        } else if (a[i]->round > b[j]->round) {
            j++;
        } else {
            double own = log_merit(metric, subject, a[i++]),
                   other = log_merit(metric, baseline, b[j++]);
            if (!isnan(own) && !isnan(other)) {
                pairs.subject.logs[pairs.subject.count++] = own;
                pairs.baseline.logs[pairs.baseline.count++] = other;
            }
        }
    }
    free(a);
    free(b);
    return pairs;
}

/* This sorts each side, so the pairs are no longer in step afterwards. */
static struct bounds rank_sum_bounds(const struct pairs *pairs, double risk)
{
    size_t count = pairs->subject.count;
    if (count > MOST_FOR_SHIFT) /* the sign test alone then has room for any family */
        return (struct bounds){NAN, NAN};
    return ranks_shift_bounds(pairs->subject.logs, pairs->baseline.logs, count,
                              ranks_sum_cut(count, count, risk));
}

/* The sign test moves in coarse steps, and cannot go below a risk of 2^(1-n). Whatever risk it
 * leaves unspent goes to the rank-sum test, which reaches about 4^-n, and the tighter bound counts.
 * The result is never narrower than the sign test's for a single comparison. */
static struct bounds paired_bounds(const struct pairs *pairs, const double *ratios, double risk)
{
    size_t count = pairs->subject.count;
    struct cut single = ranks_sign_cut(count, RISK), strict = ranks_sign_cut(count, risk);
    struct bounds least = ranks_bounds(ratios, count, single);
    if (strict.depth == single.depth)
        return least;
    struct bounds signs = ranks_bounds(ratios, count, strict);
    struct bounds sums = rank_sum_bounds(pairs, risk - strict.risk);
    struct bounds both = {fmax(signs.low, sums.low), fmin(signs.high, sums.high)};
    if (isnan(both.low))
        return both;
    return (struct bounds){fmin(both.low, least.low), fmax(both.high, least.high)};
}

static size_t rounds_needed(const struct comparison *comparison, const double *ratios, double risk)
{
    if (isnan(comparison->low)) {
        size_t signs = rounds_for_signs(RISK), sums = rounds_for_rank_sum(risk);
        return signs > sums ? signs : sums;
    }
    /* Every round points one way, and still there is no verdict. */
    bool unanimous = ratios[0] > 0 || ratios[comparison->rounds - 1] < 0;
    if (unanimous && comparison->outcome == OUTCOME_INDISTINGUISHABLE &&
        rounds_for_signs(risk) > comparison->rounds)
        return rounds_for_signs(risk);
    return 0;
}

static void compare_pairs(struct comparison *comparison, const struct pairs *pairs, double risk)
{
    size_t count = pairs->subject.count;
    double *ratios = NEW(double, count);
    for (size_t i = 0; i < count; i++)
        ratios[i] = ranks_difference(pairs->subject.logs[i], pairs->baseline.logs[i]);
    ranks_sort(ratios, count);
    comparison->paired = true;
    comparison->rounds = count;
    comparison->ratio = median_ratio(ratios, count);
    conclude(comparison, paired_bounds(pairs, ratios, risk));
    comparison->rounds_needed = rounds_needed(comparison, ratios, risk);
    free(ratios);
}

struct comparison comparison_of(const struct result_case *subject,
                                const struct result_case *baseline, struct question question)
{
    struct comparison comparison = unknown(subject, baseline);
    if (!case_is_measured(subject) || !case_is_measured(baseline))
        return comparison;
    question.metric = metric_for(question.metric, subject);
    struct pairs pairs = pair_up(subject, baseline, question.metric);
    if (subject->run == baseline->run && pairs.subject.count > 0)
        compare_pairs(&comparison, &pairs, risk_of_each(question));
    else
        comparison = comparison_unpaired(subject, baseline, question);
    free(pairs.subject.logs);
    free(pairs.baseline.logs);
    return comparison;
}

/* The leader is picked after the fact, and still k − 1 is enough: a wrong winner must have beaten
 * the one that is truly best (Hsu, "Constrained simultaneous confidence intervals for multiple
 * comparisons with the best", 1984). */
struct comparison comparison_in_block(const struct grouped_case *subject,
                                      const struct grouped_case *baseline,
                                      const struct metric *metric, double drift)
{
    size_t size =
        group_order(subject, baseline, BY_CELL) ? subject->block_size : subject->cell_size;
    return comparison_of(subject->result, baseline->result,
                         (struct question){metric, size > 1 ? size - 1 : 1, drift});
}
