/* The findings of `compare` in words. It decides nothing. */
#ifndef BENCH_RENDER_SENTENCES_H
#define BENCH_RENDER_SENTENCES_H

#include "bench/analysis/compare/baseline.h"

/* An item for each series, and a bounded number in all. The caller frees the list. */
struct strings sentences_against_baseline(const struct against_baseline *against_baseline);

/* "faster", "probably slower", "too few rounds". */
const char *verdict_words(const struct match *match);

#endif
