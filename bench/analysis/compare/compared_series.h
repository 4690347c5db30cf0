/* How each lock or design fares against its baseline as threads are added: where the verdict
 * changes, where the two cross over, and what the winner pays. render/sentences.c puts that into
 * words. */
#ifndef BENCH_ANALYSIS_COMPARE_COMPARED_SERIES_H
#define BENCH_ANALYSIS_COMPARE_COMPARED_SERIES_H

#include "bench/analysis/compare/matches.h"

/* Neighbouring thread counts with one verdict. */
struct stretch {
    struct thread_span span;
    const struct match *least, *most; /* by how far the ratio is from 1 */
};

/* Two verdicts that oppose each other, with none between them. */
struct crossover {
    const struct match *before, *after;
};

/* What the faster side pays for its speed in another metric, at the thread count where it pays
 * most. */
struct price {
    double factor; /* 0: nothing to say */
    double winner, loser;
    unsigned threads;
};

struct compared_series {
    const struct match *first;
    /* Both are NULL for a series along threads. Otherwise the series runs along a parameter, and
     * these are its values on either side of the one crossover. */
    const struct value *swept_from, *swept_to;
    struct stretch *stretches;
    size_t stretch_count;
    struct crossover *crossovers;
    size_t crossover_count;
    struct price fairness[2], cpu[2]; /* where the subject wins, and where the baseline does */
    bool unsettled;
};

struct series_list {
    struct compared_series *items;
    size_t count;
};

/* `family` holds the matches of one family, in the order that against_baseline_of gives them. A
 * subject that is unsafe or discredited gets no series. */
struct series_list compared_series_of(struct matches family);
void compared_series_free(struct series_list *series_list);

#endif
