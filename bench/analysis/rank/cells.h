/* Who is best in a cell. The marks of `show`, the map of winners, the verdicts of `compare` and the
 * scoreboard all come from here. */
#ifndef BENCH_ANALYSIS_RANK_CELLS_H
#define BENCH_ANALYSIS_RANK_CELLS_H

#include "bench/analysis/compare/comparison.h"

struct cell_case {
    struct grouped_case member; /* a copy, which borrows from the list of cases */
    double merit;               /* its figure, turned so that higher is better; 0 if it stalled */
    double share;               /* of the leader's merit */
    bool beaten;                /* shown to be behind the leader, and by more than a tie */
};

/* The kinds of cell that a ranking scores apart, in the order in which they may decide it. */
enum load { LOAD_FITS, LOAD_OVERSUBSCRIBED, LOAD_EMPTY, LOAD_EMPTY_OVERSUBSCRIBED, LOADS };

struct cell {
    struct cell_case *cases; /* the leader first, and the rest by merit */
    size_t count;
    size_t entered; /* safe cases that ran, with those that were discredited */
    bool oversubscribed;
    enum load load; /* set by a ranking */
    bool unsettled; /* some figure in it is */
    /* These, and `beaten`, are set by cells_judge. */
    bool undecided;       /* some comparison had too few rounds for an interval */
    size_t unbeaten;      /* 1 is a clear win, if there was a rival and it is decided */
    size_t rounds_needed; /* the most that any comparison with the leader asks for */
};

struct cells {
    struct cell *items;
    size_t count;
};

/* Each cell in which some lock has a figure. Those that differ only in threads are neighbours, and
 * ascend. `list of cases` may be part of one, and keeps its order. */
struct cells cells_of_locks(struct cases cases, const struct metric *metric);
/* The same for designs: in each block, a cell for each lock under which several ran. A design
 * stands there with its best settings. One that takes no lock joins each such cell or, if there is
 * none, meets the designs of each lock. */
struct cells cells_of_designs(struct cases cases, const struct metric *metric);
void cells_judge(struct cells cells, const struct metric *metric);
void cells_free(struct cells *cells);

/* Sets `starred` of the fastest cases of each block: those beaten neither there nor in their own
 * cell. Where over half would be, none is, since the truth is then "too noisy to tell". Returns the
 * rounds that undecided blocks would need, or 0. Sorts `list of cases` BY_BLOCK. */
size_t cases_star(struct cases cases);

#endif
