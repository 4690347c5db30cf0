/* The course of each subject against its baseline: where the verdict changes, where the two cross
 * over, and what the winner pays. render/sentences.c has the words. */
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

/* The worst that the faster side does in another metric, if that is much worse. */
struct price {
    double factor; /* 0: nothing to say */
    double winner, loser;
    unsigned threads;
};

struct compared_series {
    const struct match *first;
    /* Along threads; or else along this condition, and then there is just one crossover. */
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

/* `family` is the matches of one, in the order of a comparison with a baseline. A subject that is
 * unsafe or discredited gets no series. */
struct series_list compared_series_of(struct matches family);
void compared_series_free(struct series_list *series_list);

#endif
