/* The comparisons that one call of `compare` asks for. They share one 5% risk of a wrong verdict.
 */
#ifndef BENCH_ANALYSIS_COMPARE_MATCHES_H
#define BENCH_ANALYSIS_COMPARE_MATCHES_H

#include "bench/analysis/compare/comparison.h"
#include "bench/analysis/groups.h"

struct match {
    const struct grouped_case *subject, *baseline;
    struct comparison comparison;
    /* The verdict of comparison_in_block, which is that of every other output. It is the same as
     * the comparison's wherever that finds a difference. */
    enum comparison_outcome in_cell;
    bool unsettled; /* either side */
    bool regression;
};

struct matches {
    struct match *items;
    size_t count;
};

/* Takes off the front of `rest` those whose subjects are of this family. The result is a view. */
struct matches matches_take_family(struct matches *rest, struct cases family);

/* --fail-if-slower, and the drift to allow between runs. Both are fractions. */
struct gate {
    bool enabled;
    double tolerance, drift;
};

/* Sets each match's `regression` and `unsettled`. */
void matches_conclude(struct matches matches, const struct gate *gate);
/* Whether a difference is shown in the match's cell, but not among all the matches. */
bool match_is_probable(const struct match *match);

struct match_tally {
    size_t outcomes[OUTCOME_SLOWER + 1], intervals;
    size_t unpaired; /* of the intervals */
    size_t probable, unsettled, regressions;
    size_t short_of_rounds, rounds_needed; /* how many are, and the most that one asks for */
};

struct match_tally matches_tally(struct matches matches);

/* Cases that ended in a violation, a stall or a crash. Any of them fails a gate. */
size_t results_failures(const struct results *results);

#endif
