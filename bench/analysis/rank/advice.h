/* What a scoreboard comes to: what to use, what to avoid, and what changes the answer. These are
 * the facts; render/sentences.c has the words. Each pointer may be NULL. */
#ifndef BENCH_ANALYSIS_RANK_ADVICE_H
#define BENCH_ANALYSIS_RANK_ADVICE_H

#include "bench/analysis/rank/scoreboard.h"

/* In the order of their importance. */
enum caveat_kind {
    CAVEAT_SHARED_CELLS,   /* in the cells that both have, `rival` is `factor` better */
    CAVEAT_FAIRNESS,       /* `rival` is the best of the much fairer */
    CAVEAT_OVERSUBSCRIBED, /* there `rival` is `factor` better */
    CAVEAT_DESIGN,         /* `rival` is a design, and `factor` better than the plain one */
    CAVEAT_CELL,           /* over `span` of the series at `where`, it is up to `factor` better */
    CAVEAT_CPU,            /* `rival` takes 1 / `factor` of the CPU time */
    CAVEAT_KINDS
};

struct caveat {
    enum caveat_kind kind;
    const struct ranking_row *rival;
    double factor;
    const struct grouped_case *where;
    struct thread_span span;
    bool unsettled;
};

#define MOST_CAVEATS 2

struct advice {
    const struct ranking_row *use;  /* a lock in first place, if it had a rival and did not fail */
    const struct ranking_row *tied; /* the best of those that share its place */
    size_t ties;
    const struct ranking_row *close;     /* without a tie: one whose interval reaches its own */
    const struct ranking_row *reference; /* the lock that people have */
    double over_reference;               /* in the cells that both have */
    bool exec;                /* the reference is an untouched program, and clearly behind */
    struct thread_span leads; /* its longest run of clear wins, if there is one curve */

    const struct ranking_row *failed; /* the first lock that did */
    size_t failures;
    const struct ranking_row *last;    /* the lowest score, if that is far behind */
    const struct ranking_row *brittle; /* the lowest worst cell, if that is far behind */
    const struct score *brittle_score;
    const struct collapse *collapse; /* that leads into that cell */

    struct caveat caveats[MOST_CAVEATS];
    size_t caveat_count;
};

struct advice advice_of(const struct scoreboard *board);

#endif
