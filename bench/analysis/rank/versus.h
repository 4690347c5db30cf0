/* One lock or design of a ranking against another: in each cell that both have, and over all. */
#ifndef BENCH_ANALYSIS_RANK_VERSUS_H
#define BENCH_ANALYSIS_RANK_VERSUS_H

#include "bench/analysis/rank/ranking.h"

struct versus_cell {
    const struct cell *cell;
    const struct grouped_case *own, *other;
    /* As `compare` gives it for this cell. A case that stalled is slower, by a ratio of 0. */
    struct comparison comparison;
};

struct versus {
    const struct metric *metric;
    const struct ranking_row *row, *other;
    struct versus_cell
        *cells; /* in the order of the ranking's, without an empty loop that is apart */
    size_t count;
};

struct versus versus_of(const struct ranking *ranking, const struct metric *metric,
                        const struct ranking_row *row, const struct ranking_row *other);
void versus_free(struct versus *versus);

#define ANY_ORIGIN (~0U)

/* The ratio is the geometric mean of the cells' ratios. The interval and the verdict come from
 * comparing, round by round, the two sides' geometric means over those cells. */
struct overall {
    size_t cells;
    struct comparison comparison;
    bool unsettled;
};

/* Over the cells of one load and origin. The 5% risk is shared among `family` such comparisons. */
struct overall versus_overall(const struct versus *versus, enum load load, unsigned origin,
                              size_t family);

/* Whether the subject is shown to be faster, and its ratio is more than a tie; and the opposite. */
bool is_clearly_ahead(const struct comparison *comparison);
bool is_clearly_behind(const struct comparison *comparison);

#endif
