/* What a scoreboard comes to: what to use, what to avoid, and what changes the answer. These are
 * the facts; render/sentences.c has the words. Each pointer may be NULL. */
#ifndef BENCH_ANALYSIS_RANK_ADVICE_H
#define BENCH_ANALYSIS_RANK_ADVICE_H

#include "bench/analysis/rank/scoreboard.h"

/* In the order of their importance. */
enum proviso_kind {
    PROVISO_SHARED_CELLS,   /* in the cells that both have, `rival` is `factor` better */
    PROVISO_FAIRNESS,       /* `rival` is the best of the much fairer */
    PROVISO_OVERSUBSCRIBED, /* there `rival` is `factor` better */
    PROVISO_DESIGN,         /* `rival` is a design, and `factor` better than the plain one */
    PROVISO_CELL,           /* over `span` of the series at `where`, it is up to `factor` better */
    PROVISO_CPU,            /* `rival` takes 1 / `factor` of the CPU time */
    PROVISO_KINDS
};

struct proviso {
    enum proviso_kind kind;
    const struct candidate *rival;
    double factor;
    const struct entrant *where;
    struct thread_span span;
    bool unsettled;
};

#define MOST_PROVISOS 2

struct advice {
    const struct candidate *use;  /* a lock in first place, if it had a rival and did not fail */
    const struct candidate *tied; /* the best of those that share its place */
    size_t ties;
    const struct candidate *close;     /* without a tie: one whose interval reaches its own */
    const struct candidate *reference; /* the lock that people have */
    double over_reference;             /* in the cells that both have */
    bool exec;                /* the reference is an untouched program, and clearly behind */
    struct thread_span leads; /* its longest run of clear wins, if there is one curve */

    const struct candidate *failed; /* the first lock that did */
    size_t failures;
    const struct candidate *last;    /* the lowest score, if that is far behind */
    const struct candidate *brittle; /* the lowest worst cell, if that is far behind */
    const struct score *brittle_score;
    const struct collapse *collapse; /* that leads into that cell */

    struct proviso provisos[MOST_PROVISOS];
    size_t proviso_count;
};

struct advice advice_of(const struct scoreboard *board);

#endif
