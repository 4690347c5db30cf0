/* Comparing the cases of a run with those of one lock or design. */
#ifndef BENCH_ANALYSIS_COMPARE_BASELINE_H
#define BENCH_ANALYSIS_COMPARE_BASELINE_H

#include "bench/analysis/compare/matches.h"

struct baseline {
    const struct result_case *example;
    unsigned parts; /* of the example that make a case a baseline: CASE_LOCK, CASE_DESIGN or both */
};

/* `name` is LOCK, DESIGN, DESIGN/LOCK, or DESIGN/ where a lock has that name too. */
bool baseline_find(const struct results *results, const char *name, struct baseline *baseline,
                   struct error *error);

/* The name to use if none was given, or NULL: only programs have one. */
const char *baseline_default(const struct results *results);

struct against_baseline {
    const struct results *results;
    struct baseline baseline;
    struct cases cases;     /* sorted BY_FAMILY */
    struct matches matches; /* by the subject's series, the baseline, then threads */
    size_t unmatched;       /* measured cases that found no measured baseline */
};

/* Against a lock, each case meets the one that differs only in the lock. Against a design, it meets
 * those that have its lock and agree in the parameters that both carry; a design that takes no
 * lock meets every safe lock of the other. */
struct against_baseline against_baseline_of(const struct results *results, struct baseline baseline,
                                            const struct gate *gate);
void against_baseline_free(struct against_baseline *against_baseline);

#endif
