#include "bench/profile/samples.h"

#include <math.h>
#include <stdlib.h>

static int compare_samples(const void *a, const void *b)
{
    const struct sample *first = a, *second = b;
    return (first->ns > second->ns) - (first->ns < second->ns);
}

struct sample samples_between(const struct samples *samples, double low, double high)
{
    struct sample sum = {0};
    for (const struct sample *at = samples->items; at && at < samples->items + samples->count; at++)
        if (at->ns >= low && at->ns < high)
            sum = (struct sample){sum.ns + at->ns * at->weight, sum.weight + at->weight,
                                  sum.count + at->count};
    sum.ns = sum.weight > 0 ? sum.ns / sum.weight : NAN;
    return sum;
}

static double time_at(const struct samples *samples, double weight)
{
    size_t at = 0;
    while (at + 1 < samples->count && (weight -= samples->items[at].weight) > 0)
        at++;
    return samples->items[at].ns;
}

struct durations samples_durations(struct samples *samples)
{
    struct sample all = samples_between(samples, 0, INFINITY);
    if (isnan(all.ns))
        return (struct durations){0, NAN, NAN, NAN, NAN, NAN};
    qsort(samples->items, samples->count, sizeof *samples->items, compare_samples);
    struct durations durations = {.samples = all.count,
                                  all.ns,
                                  time_at(samples, 0.5 * all.weight),
                                  time_at(samples, 0.99 * all.weight)};
    double squares = 0;
    for (size_t i = 0; i < samples->count; i++) {
        double ns = fmin(samples->items[i].ns, durations.p99);
        durations.usual_mean += ns * samples->items[i].weight / all.weight;
        squares += ns * ns * samples->items[i].weight / all.weight;
    }
    durations.usual_deviation =
        sqrt(fmax(0, squares - durations.usual_mean * durations.usual_mean));
    return durations;
}

/* A sample that stands for w adds w(w - 1) times its squared distance from the mean to the variance
 * of the total. Rounding the times costs up to 3% more. */
double samples_margin(const struct samples *samples, double mean)
{
    double variance = 0, weight = 0;
    for (size_t i = 0; i < samples->count; i++) {
        const struct sample *at = &samples->items[i];
        variance += at->weight * (at->weight / at->count - 1) * (at->ns - mean) * (at->ns - mean);
        weight += at->weight;
    }
    return mean > 0 ? 1.96 * sqrt(fmax(0, variance)) / weight / mean + 0.03 : NAN;
}
