/* All that `rank` decides. Whatever prints a ranking prints this. */
#ifndef BENCH_ANALYSIS_RANK_SCOREBOARD_H
#define BENCH_ANALYSIS_RANK_SCOREBOARD_H

#include "bench/analysis/rank/ranking.h"

/* From one thread count of a series to the next, throughput falls by this factor or more. */
#define COLLAPSE_FACTOR 3

struct collapse {
    const struct result_case *from;
    struct grouped_case to; /* a copy */
    double factor;          /* infinite if `to` finished nothing */
    bool unsettled;
};

struct scoreboard {
    const struct results *results;
    const struct metric *metric;
    bool mixed;         /* some cells are judged by their response times instead; see metric_for */
    struct cases cases; /* sorted BY_FAMILY */
    struct ranking locks;
    struct ranking *designs; /* one for each operation in which designs meet */
    size_t design_count;
    struct collapse *collapses; /* of throughput, whatever the metric; the steepest first */
    size_t collapse_count;
    struct data_set *data_sets; /* one for each origin that has cases, if there are several */
    size_t data_set_count;
};

/* The cases of one origin, ranked by themselves. */
struct data_set {
    struct results results; /* a view */
    struct scoreboard board;
};

/* `results` must outlive it. */
struct scoreboard scoreboard_of(const struct results *results, const struct metric *metric);
void scoreboard_free(struct scoreboard *board);

/* What else the file holds beside a case. The case's name must tell it from those. */
struct scope {
    struct cases family;
    bool other_workloads, other_designs, other_locks; /* the last two within its workload */
};

struct scope scoreboard_scope(const struct scoreboard *board, const struct grouped_case *member);

/* Whether the locks' cells differ only in their threads, so that one plot shows them all. */
bool ranking_is_one_curve(const struct ranking *ranking);
/* Returns a case of the first cell that is an empty loop, or NULL. */
const struct result_case *ranking_empty_loop(const struct ranking *ranking);

#endif
