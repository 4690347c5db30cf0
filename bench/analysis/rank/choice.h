/* The one lock to use, if only one may be chosen.
 *
 * The baseline is the lock that the user has. Another lock qualifies if it is shown to be faster
 * over the scored cells, and is far behind the baseline in no cell, oversubscribed ones included.
 * Of those that qualify, the best score wins; of those that cannot be told from it, the one that
 * holds up best when oversubscribed, then the fairer, then the cheaper. If none qualifies, the
 * baseline stays. Without a baseline, the lock with the best worst cell takes its part. */
#ifndef BENCH_ANALYSIS_RANK_CHOICE_H
#define BENCH_ANALYSIS_RANK_CHOICE_H

#include "bench/analysis/rank/versus.h"

/* A lock that is shown to be slower in a cell, and has less than this ratio, is far behind there.
 */
#define FAR_BEHIND 0.75

struct choice {
    const struct ranking_row *baseline; /* NULL if it was not measured, or failed */
    const struct ranking_row *use;      /* NULL if there is no baseline and nothing was shown */
    size_t family;                      /* how many comparisons share the risk */
    /* Whether any comparison had an interval, and the rounds that would settle one that is open. */
    bool has_intervals;
    size_t rounds_needed;
    /* The best lock that is faster on average but did not qualify, if there is one: how it does
     * against the baseline, or the lock in its place, and the cell that rules it out. */
    struct blocked {
        const struct ranking_row *row, *against;
        struct overall overall;
        struct versus_cell cell;
    } blocked;
};

/* `origins` is the number of data sets. A lock that is clearly behind in one does not qualify. */
struct choice choice_of(const struct ranking *locks, const struct metric *metric, unsigned origins);

#endif
