/* Locks, or the designs of one operation, ranked over all their cells: by how near the best they
 * are on average, beside how far from it at worst (Guiroux, Lachaize and Quéma, "Multicore locks:
 * the case is not closed yet", 2016). */
#ifndef BENCH_ANALYSIS_RANK_RANKING_H
#define BENCH_ANALYSIS_RANK_RANKING_H

#include "bench/analysis/rank/cells.h"

/* Over the cells of one load. Without any, the figures are NAN. */
struct score {
    size_t cells;
    double value, low, high; /* the geometric mean of its shares; see score_intervals_add */
    const struct cell_case *worst;
    const struct cell *worst_in;
    size_t unsettled; /* cells in which its own figure, or the leader's, is */
};

struct ranking_row {
    const char *name;
    const struct result_case *example;
    size_t place; /* from 1; those that tie share one */
    struct score score[LOADS];
    /* These four are over the cells of the ranking's basis. */
    double common;                     /* its score in the cells that every ranked row has */
    double fairness;                   /* its lowest */
    double cpu_seconds;                /* per operation, as a geometric mean */
    double cpu_cost;                   /* likewise, but over that of the cheapest in each cell */
    const struct result_case *failure; /* its first, or NULL; it then stands behind the others */
    bool needs_cpus;                   /* all its failures are stalls with more threads than CPUs */
};

struct ranking {
    bool of_designs;
    struct cells cells; /* the cells that count: those in which two or more compete */
    size_t cell_count[LOADS];
    size_t side_races; /* cells left out because too few of the locks ran in them */
    enum load basis;   /* of the order: LOAD_FITS, unless there is no such cell */
    /* Where no cell has work, the empty loop's cells are scored as LOAD_FITS and decide. Where no
     * cell with work is oversubscribed, its oversubscribed cells are scored as LOAD_OVERSUBSCRIBED.
     * This has the load under which each kind of cell is scored. */
    enum load scored_as[LOADS];
    /* Best first. After the `count` that are ranked come those that have no cell. */
    struct ranking_row *items;
    size_t count, total;
    json_t *index; /* from a name to its place in `items` */
};

/* `cases` may be any subset of a file's cases, and must outlive the ranking. The cells are not yet
 * judged and the scores have no intervals, since the order needs neither. */
struct ranking ranking_of_locks(struct cases cases, const struct metric *metric);
/* `operation` holds the cases of one BY_OPERATION group. */
struct ranking ranking_of_designs(struct cases operation, const struct metric *metric);
void ranking_free(struct ranking *ranking);

/* The row that a case ran for, or NULL. */
struct ranking_row *ranking_find(const struct ranking *ranking, const struct result_case *result);
/* A row's case in a cell, or NULL. */
const struct cell_case *cell_case_of(const struct cell *cell, const struct ranking_row *row);

/* Returns the index of the row that wins a tie. `tie` is in order of score. */
size_t ranking_favourite(const struct ranking_row *const *tie, size_t count, enum load basis);

/* Says why a row has no cell, as a static string. */
const char *ranking_why_unranked(const struct ranking_row *row);

/* Whether the row is among the few that are drawn together: the best five, and the lock that people
 * have. */
bool ranking_features(const struct ranking *ranking, const struct ranking_row *row);

/* A row's score at each thread count, ascending, without the cells of an empty loop that is
 * scored apart. The caller frees `items`. */
struct trend {
    struct trend_point {
        unsigned threads;
        bool oversubscribed, unsettled;
        double score;
    } * items;
    size_t count;
};

struct trend ranking_trend(const struct ranking *ranking, const struct ranking_row *row);

/* 95% intervals for scores, by the Bayesian bootstrap over rounds (Rubin, "The Bayesian bootstrap",
 * 1981). A round has the same weight in every case of a run, which keeps the pairing. The cells
 * must have been judged. A score gets none if, in any of its cells, its own case or the leader's
 * has too few trials for an interval. The same file always gives the same bounds. */
void score_intervals_add(struct ranking *ranking, const struct metric *metric);

#endif
