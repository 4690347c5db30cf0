/* A lock that was measured at several values of a setting, seen as one lock with a parameter. */
#ifndef BENCH_ANALYSIS_SETTING_SWEEPS_H
#define BENCH_ANALYSIS_SETTING_SWEEPS_H

#include "bench/store/results.h"

/* The settings that locks in the results are given. */
struct strings settings_in(const struct results *results);

/* The cases whose lock has a value for one setting. That value is taken out of the lock's name and
 * becomes the parameter named `parameter`. Everything else is borrowed. */
struct setting_sweep {
    struct results results;
    char *parameter;
};

struct setting_sweep setting_sweep_of(const struct results *results, const char *setting);
void setting_sweep_free(struct setting_sweep *sweep);

#endif
