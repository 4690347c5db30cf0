/* Estimates from sampled times, each of which stands for some number of acquisitions. */
#ifndef BENCH_PROFILE_SAMPLES_H
#define BENCH_PROFILE_SAMPLES_H

#include "bench/profile/profile.h"

/* `count` samples of one time, which stand for `weight` in all. */
struct sample {
    double ns, weight, count;
};

/* Starts as {0}; free its items. */
struct samples {
    struct sample *items;
    size_t count;
};

/* It sorts them. */
struct durations samples_durations(struct samples *samples);
/* Half of the 95% interval of their mean, as a fraction of it. */
double samples_margin(const struct samples *samples, double mean);
/* Merges the samples from `low` up to but not including `high` into one, with their mean. */
struct sample samples_between(const struct samples *samples, double low, double high);

#endif
