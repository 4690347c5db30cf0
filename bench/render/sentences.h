/* The one writer of sentences about who is faster. It decides nothing. The caller frees each list.
 */
#ifndef BENCH_RENDER_SENTENCES_H
#define BENCH_RENDER_SENTENCES_H

#include "bench/analysis/compare/baseline.h"
#include "bench/analysis/rank/scoreboard.h"

/* At most three: what to use, what to avoid, and what changes the answer. */
struct strings sentences_of_advice(const struct scoreboard *board);
/* An item for each series, and a bounded number in all. */
struct strings sentences_against_baseline(const struct against_baseline *against_baseline);

/* "faster", "probably slower", "too few rounds". */
const char *verdict_words(const struct match *match);
/* Appends "falls 266× from 16 to 17 threads", and where, if that needs saying. */
void collapse_append(const struct scoreboard *board, const struct collapse *collapse,
                     struct text *out);

#endif
