/* Writing result files. */
#ifndef BENCH_STORE_WRITE_H
#define BENCH_STORE_WRITE_H

#include "bench/store/results.h"

/* Returns a case as a result file holds it, but without its summary. If the trials are left out, so
 * is the latency. */
json_t *case_to_json(const struct result_case *result, bool with_trials);

/* Summaries are computed in analysis/, which store/ may not include, so the caller passes this
 * function. */
typedef json_t *case_summariser(const struct result_case *result);

/* Appends the whole file. */
void results_print(const struct results *results, case_summariser *summarise, struct text *out);
/* Replaces the file at `path` with the results, either wholly or not at all. */
bool results_write(const struct results *results, case_summariser *summarise, const char *path,
                   struct error *error);

#endif
