/* The advice in words that need no glossary. It decides nothing. */
#ifndef BENCH_RENDER_ADVICE_H
#define BENCH_RENDER_ADVICE_H

#include "bench/analysis/rank/advice.h"

/* The lock to use, the conditions under which another is better, the locks to avoid and the designs
 * that gain. Of several data sets, it first says what to use in each. The caller frees the list. */
struct strings advice_sentences(const struct scoreboard *board, const struct advice *advice);

/* Appends "falls 266× from 16 to 17 threads", and where, if that needs saying. */
void collapse_append(const struct scoreboard *board, const struct collapse *collapse,
                     struct text *out);

#endif
