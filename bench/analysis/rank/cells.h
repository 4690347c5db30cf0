/* Who is best in a cell. The marks of `show`, the map of winners, the verdicts of `compare` and the
 * scoreboard all come from here. */
#ifndef BENCH_ANALYSIS_RANK_CELLS_H
#define BENCH_ANALYSIS_RANK_CELLS_H

#include "bench/analysis/compare/comparison.h"

struct cell_case {
    struct grouped_case member; /* a copy, which borrows from the original */
    double merit;               /* its figure, turned so that higher is better; 0 if it stalled */
    double share;               /* of the leader's merit */
    const struct ranking_row *row; /* set by a ranking, once its rows are in order */
    bool beaten;                   /* shown to be behind the leader, and by more than a tie */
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

/* Returns each cell in which some lock has a figure. Cells that differ only in their threads are
 * neighbours, in ascending order. `cases` may be any subset of a file's cases, and is not
 * reordered. */
struct cells cells_of_locks(struct cases cases, const struct metric *metric);
/* Returns a cell for each meeting of designs (see meetings_of_designs). A design that ran with
 * several settings appears once, with its best. */
struct cells cells_of_designs(struct cases cases, const struct metric *metric);
void cells_judge(struct cells cells, const struct metric *metric);
void cells_free(struct cells *cells);

/* Sets `starred` for the fastest cases of each block, which are those that nothing beats in the
 * block or in their own cell. If that would be over half of a block, the data are too noisy and
 * none is starred. Returns how many rounds the undecided blocks would need, or 0. Sorts `cases`
 * BY_BLOCK. */
size_t cases_star(struct cases cases);

#endif
