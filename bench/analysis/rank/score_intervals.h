/* 95% intervals for scores, by the Bayesian bootstrap over rounds (Rubin, "The Bayesian bootstrap",
 * 1981). A round has the same weight in every case of a run, which keeps the pairing. */
#ifndef BENCH_ANALYSIS_RANK_SCORE_INTERVALS_H
#define BENCH_ANALYSIS_RANK_SCORE_INTERVALS_H

#include "bench/analysis/rank/ranking.h"

/* The cells must have been judged. A score gets none if, in any of its cells, its own case or the
 * leader's has too few trials for an interval. The same file always gives the same bounds. */
void score_intervals_add(struct ranking *ranking, const struct metric *metric);

#endif
