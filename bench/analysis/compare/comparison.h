/* Whether one case is faster than another, and by how much. docs/method.md gives the reasons.
 */
#ifndef BENCH_ANALYSIS_COMPARE_COMPARISON_H
#define BENCH_ANALYSIS_COMPARE_COMPARISON_H

#include "bench/analysis/groups.h"

/* How far a machine's speed is taken to move between runs, unless the user says otherwise. */
#define DEFAULT_DRIFT 0.2

/* A lock is much fairer than another if its Jain's index is higher by the first factor, and much
 * cheaper if its CPU time per operation is lower by the second. */
#define MUCH_FAIRER 1.2
#define MUCH_CHEAPER 1.5

/* Some neighbouring thread counts of a series. `from` is 0 for none. */
struct thread_span {
    unsigned from, to;
    bool reaches_top; /* `to` is the most that was measured */
};

/* The outcome is unknown where there is no interval. By a metric other than throughput, "faster"
 * means "better". */
enum comparison_outcome {
    OUTCOME_UNKNOWN,
    OUTCOME_INDISTINGUISHABLE,
    OUTCOME_FASTER,
    OUTCOME_SLOWER
};

/* Indexed by enum comparison_outcome; the first is NULL. */
extern const char *const outcome_names[];

struct comparison {
    const struct result_case *subject, *baseline;
    /* The subject's merit over the baseline's: 0 or infinite if one of them finished nothing,
     * NAN if one is not measured. The bounds are NAN with too few rounds. */
    double ratio, low, high;
    enum comparison_outcome outcome; /* faster exactly if low > 1, slower exactly if high < 1 */
    bool paired;
    size_t rounds;        /* pairs, or the trials of the side that has fewer */
    size_t rounds_needed; /* 0, unless too few rounds are what stands in the way of a verdict */
};

struct question {
    const struct metric *metric;
    /* How many comparisons answer the question together. They share the 5% risk of a wrong verdict.
     */
    size_t family;
    double drift; /* an unpaired interval is widened by a factor of 1 + this */
};

/* Pairs by round; cases of different runs cannot be paired, and go to comparison_unpaired. */
struct comparison comparison_of(const struct result_case *subject,
                                const struct result_case *baseline, struct question question);
/* For cases measured at different times. */
struct comparison comparison_unpaired(const struct result_case *subject,
                                      const struct result_case *baseline, struct question question);
/* Widens the interval to take in that of `other`, so that it claims nothing that `other` does not.
 */
void comparison_widen(struct comparison *comparison, const struct comparison *other);

/* The comparison of two cases of one block. Its family is the question that the two belong to:
 * which lock is best in their cell or, if they differ in design, which case in their block. With
 * k competitors that is k − 1 comparisons, whatever else the file holds. */
struct comparison comparison_in_block(const struct grouped_case *subject,
                                      const struct grouped_case *baseline,
                                      const struct metric *metric, double drift);

#endif
