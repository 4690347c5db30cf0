#include "bench/analysis/compare/compared_series.h"

#include <math.h>
#include <stdlib.h>

/* Whether two matches are of the same two subjects, and alike in `parts`. */
static int match_compare(const struct match *a, const struct match *b, unsigned parts)
{
    int order = group_order(a->subject, b->subject, BY_VARIANT);
    if (!order)
        order = group_order(a->baseline, b->baseline, BY_VARIANT);
    return order ? order : group_order(a->subject, b->subject, parts);
}

static double distance(const struct match *match)
{
    return fabs(log(match->comparison.ratio));
}

static void extend_stretches(struct compared_series *series, const struct match *match)
{
    unsigned threads = match->subject->result->threads;
    struct stretch *last =
        series->stretch_count ? &series->stretches[series->stretch_count - 1] : NULL;
    if (last && last->least->comparison.outcome == match->comparison.outcome &&
        last->least->in_cell == match->in_cell) {
        last->span.to = threads;
        last->least = distance(match) < distance(last->least) ? match : last->least;
        last->most = distance(match) > distance(last->most) ? match : last->most;
        return;
    }
    if (last)
        last->span.reaches_top = false;
    *APPEND(series->stretches, series->stretch_count) =
        (struct stretch){{threads, threads, true}, match, match};
}

/* `decided` is the last match that had a winner, or NULL. Returns whether `match` reverses it. */
static bool reverses(const struct match **decided, const struct match *match,
                     struct crossover *crossover)
{
    if (match->comparison.outcome < OUTCOME_FASTER)
        return false;
    *crossover = (struct crossover){*decided, match};
    *decided = match;
    return crossover->before && crossover->before->comparison.outcome != match->comparison.outcome;
}

static void weigh(struct price *price, const struct metric *metric, double much,
                  const struct result_case *winner, const struct result_case *loser)
{
    double won = metric_estimate(metric, winner).median,
           lost = metric_estimate(metric, loser).median;
    double factor = metric_merit(metric, lost) / metric_merit(metric, won);
    if (factor >= much && factor > price->factor)
        *price = (struct price){factor, won, lost, winner->threads};
}

static void add_series(struct series_list *series_list, struct matches matches)
{
    struct compared_series *series = APPEND(series_list->items, series_list->count);
    const struct match *decided = NULL;
    series->first = matches.items;
    for (const struct match *match = matches.items; match < matches.items + matches.count;
         match++) {
        struct crossover crossover;
        extend_stretches(series, match);
        series->unsettled |= match->unsettled;
        if (reverses(&decided, match, &crossover))
            *APPEND(series->crossovers, series->crossover_count) = crossover;
        if (decided != match)
            continue;
        const struct result_case *sides[] = {match->subject->result, match->baseline->result};
        size_t won = match->comparison.outcome == OUTCOME_SLOWER;
        weigh(&series->fairness[won], metric_fairness, MUCH_FAIRER, sides[won], sides[!won]);
        weigh(&series->cpu[won], metric_cpu, MUCH_CHEAPER, sides[won], sides[!won]);
    }
}

/* Records a crossover, but only if the two matches differ in a single condition, and that is a
 * number. */
static void add_sweep(struct series_list *series_list, struct crossover crossover)
{
    const struct values *from = &crossover.before->subject->conditions;
    const struct values *to = &crossover.after->subject->conditions;
    size_t differing = 0, swept = 0;
    for (size_t i = 0; i < from->count; i++) {
        if (value_compare(&from->items[i], &to->items[i]) != 0) {
            swept = i;
            differing++;
        }
    }
    if (differing != 1 || from->items[swept].text)
        return;
    struct compared_series *series = APPEND(series_list->items, series_list->count);
    *series = (struct compared_series){crossover.before, &from->items[swept], &to->items[swept],
                                       .unsettled = crossover.before->unsettled ||
                                                    crossover.after->unsettled};
    *APPEND(series->crossovers, series->crossover_count) = crossover;
}

static int by_sweep(const void *left, const void *right)
{
    const struct match *a = *(const struct match *const *)left;
    const struct match *b = *(const struct match *const *)right;
    int order = match_compare(a, b, BY_THREADS);
    return order ? order : match_compare(a, b, BY_CONDITIONS);
}

struct series_list compared_series_of(struct matches family)
{
    struct series_list series_list = {0};
    const struct match **safe = NEW(const struct match *, family.count), *decided = NULL;
    size_t count = 0;
    for (size_t first = 0, end = 0; first < family.count; first = end) {
        while (end < family.count &&
               !match_compare(&family.items[first], &family.items[end], BY_CONDITIONS))
            end++;
        const struct grouped_case *subject = family.items[first].subject;
        if (subject->result->unsafe || subject->discredited)
            continue;
        add_series(&series_list, (struct matches){family.items + first, end - first});
        for (size_t i = first; i < end; i++)
            safe[count++] = &family.items[i];
    }
    qsort(safe, count, sizeof *safe, by_sweep);
    for (size_t i = 0; i < count; i++) {
        struct crossover crossover;
        if (i > 0 && match_compare(safe[i - 1], safe[i], BY_THREADS))
            decided = NULL;
        if (reverses(&decided, safe[i], &crossover))
            add_sweep(&series_list, crossover);
    }
    free(safe);
    return series_list;
}

void compared_series_free(struct series_list *series_list)
{
    for (size_t i = 0; i < series_list->count; i++) {
        free(series_list->items[i].stretches);
        free(series_list->items[i].crossovers);
    }
    free(series_list->items);
    *series_list = (struct series_list){0};
}
