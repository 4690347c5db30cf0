/* Which design scales: the few curves against threads that answer this for each workload, and what
 * they show. The picture, the table and the sentences of the overview all print this. */
#ifndef BENCH_ANALYSIS_RANK_OVERVIEW_H
#define BENCH_ANALYSIS_RANK_OVERVIEW_H

#include "bench/analysis/rank/ranking.h"

#define OVERVIEW_LOCKS 3
#define OVERVIEW_TOLD 3

/* What a speed-up's interval shows. */
enum growth {
    GROWTH_UNKNOWN, /* there is no interval */
    GROWTH_FALLS,
    GROWTH_UNCLEAR, /* the interval includes 1 */
    GROWTH_SLIGHT,
    /* Below half the gain of perfect scaling, on either side of that, and above it. */
    GROWTH_PARTIAL,
    GROWTH_SOME,
    GROWTH_GOOD
};

/* One design under one lock. */
struct overview_row {
    struct cases series; /* by threads */
    /* Its highest median, and its cases at the panel's `from` and `to`, which may be NULL. */
    const struct grouped_case *peak, *first, *last;
    struct estimate speed_up; /* from `first` to `last` */
    enum growth growth;
    bool past_peak; /* it is shown to rise from `first` to `peak`, and to fall from there to `last`
                     */
    size_t design;  /* numbers the panel's designs; other settings make another design */
    size_t lock;    /* its place in the overview's `locks`, or OVERVIEW_LOCKS */
    bool drawn;     /* the picture has room for it */
};

/* One workload under one set of conditions. */
struct overview_panel {
    struct values conditions; /* the facets that set it apart from defaults and from other panels */
    struct overview_row *rows;
    size_t row_count;
    unsigned from, to; /* the fewest threads, and the most that have a CPU each */
    bool to_is_all_cpus;

    /* The finding, under `lock` where designs are compared. It tells of the fastest row at `to`,
     * which is the first, of the row that this is held against, which is the second, and of any
     * other whose speed-up is shown to be higher than theirs. */
    const char *lock;
    const struct overview_row *told[OVERVIEW_TOLD];
    size_t told_count;
    size_t others_falling;     /* how many it does not tell of, if all of them slow down; or 0 */
    struct comparison lead;    /* of the first over the second */
    const char *reverses_lead; /* a lock under which the second is shown to be faster, or NULL */
};

/* Two locks, in each design that ran under both, at its panel's `to`. */
struct lock_difference {
    const char *lock, *other;
    size_t outcomes[OUTCOME_SLOWER + 1], count;
    struct comparison widest[OUTCOME_SLOWER + 1]; /* of those that are faster, and slower */
};

struct overview {
    const struct results *results;
    struct cases cases; /* what the rows point into */
    struct overview_panel *panels;
    size_t panel_count;
    struct values common; /* the facets that all panels share, but for defaults */
    /* If no workload has two designs, the rows are locks, and `locks` is empty. */
    bool of_designs;
    const char *locks[OVERVIEW_LOCKS];
    size_t lock_count;
    struct lock_difference difference;
    size_t curves_left_out; /* of the safe locks and designs that have one */
};

/* It has no panel unless something was measured at two thread counts. Programs, and cases whose
 * throughput is set by a rate or a timer, are left out. `cases` must outlive it. */
struct overview overview_of(const struct results *results, struct cases cases,
                            const struct ranking *locks);
void overview_free(struct overview *overview);
/* The second half of overview_of, which fills in the speed-ups and the findings. */
void overview_add_findings(struct overview *overview);

/* The interval spans every ratio that the two cases' intervals allow, so it errs on the wide side.
 */
struct estimate speed_up_between(const struct grouped_case *first, const struct grouped_case *last);

#endif
