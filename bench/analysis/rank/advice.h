/* What a ranking comes to: the lock to use and why, the conditions under which another is better,
 * and the locks to avoid. These are the facts, and render/advice.c has the words. Every ratio is
 * one that `compare` gives for a cell, or the geometric mean of several. */
#ifndef BENCH_ANALYSIS_RANK_ADVICE_H
#define BENCH_ANALYSIS_RANK_ADVICE_H

#include "bench/analysis/rank/choice.h"
#include "bench/analysis/rank/scoreboard.h"

/* How the lock to use does against the baseline or, without one, the best lock that it beats. */
struct evidence {
    const struct ranking_row *against; /* NULL if there is none */
    struct overall overall;
    struct versus_cell worst;
    size_t cells; /* in which the two met, oversubscribed ones included */
    struct versus_cell dearest,
        least_fair; /* where it pays much for its speed; or with no `cell` */
};

/* Neighbouring thread counts at which a rival is clearly faster than the lock to use. */
struct exception {
    const struct ranking_row *rival; /* NULL if there is none */
    struct thread_span span;
    struct versus_cell least, most; /* by their ratios */
    bool needs_cpus; /* with more threads than CPUs it is far behind, or not measured */
    bool unsettled;
};

/* Locks that are shown to be at most half as fast as the lock to use. */
struct laggards {
    const struct ranking_row **rows; /* the slowest first */
    size_t count;
    double least, most; /* of their ratios */
    bool unsettled, convoy;
};

/* A design against the plain one, or the next best, under one lock. */
struct design_advice {
    const struct ranking *designs;
    const char *lock;        /* NULL if neither takes one */
    struct versus_cell gain; /* the largest that is shown; or with no `cell` */
    const struct ranking_row *base;
    bool has_intervals;
};

struct advice {
    struct choice choice;
    struct evidence evidence;
    const struct ranking_row
        *tied; /* the best of the `ties` locks that are level with the choice */
    size_t ties;
    struct exception exceptions[LOAD_EMPTY]; /* by load */
    /* On average over the scored cells, and the others in their worst oversubscribed cell. */
    struct laggards slow, collapsing;
    struct design_advice *designs; /* one for each of the scoreboard's rankings of designs */
};

struct advice advice_of(const struct scoreboard *board);
void advice_free(struct advice *advice);

#endif
