/* Comparing each case of one run with the same case of an earlier run. */
#ifndef BENCH_ANALYSIS_COMPARE_CHANGES_H
#define BENCH_ANALYSIS_COMPARE_CHANGES_H

#include "bench/analysis/compare/matches.h"

struct case_list {
    const struct result_case **items;
    size_t count;
};

struct changes {
    const struct results *before, *after;
    struct cases old_cases, cases; /* the latter sorted BY_FAMILY */
    struct matches matches;        /* subjects are new; by series, then threads */
    struct case_list only_old;     /* measured before; now absent, skipped or without a trial */
    struct case_list only_new;     /* measured now, but not before */
    struct case_list failed;       /* in the new run */
};

/* Each side must have a single origin, and outlive the changes. */
struct changes changes_between(const struct results *before, const struct results *after,
                               const struct gate *gate);
void changes_free(struct changes *changes);

#endif
