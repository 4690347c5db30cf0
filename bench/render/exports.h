/* Results for other programs. */
#ifndef BENCH_RENDER_EXPORTS_H
#define BENCH_RENDER_EXPORTS_H

#include "bench/store/results.h"

/* A case as in a result file, with its "origin" if there are several. */
json_t *export_case(const struct results *results, const struct result_case *result,
                    bool with_trials);

/* The same without what belongs to one thread count. */
json_t *export_series(const struct results *results, const struct result_case *result);
/* An array of them. Frees the list. */
json_t *export_sentences(struct strings sentences);

/* {"complete", "cases": [{..., "summary"}]}. */
void export_json(const struct results *results, bool with_trials, struct text *out);
/* RFC 4180, a row for each case or for each trial. What was not measured is empty. */
void export_csv(const struct results *results, bool per_trial, struct text *out);
/* Google Benchmark's JSON: a row for each trial that finished an operation, in nanoseconds per
 * operation. Its compare.py wants times even in error rows, so failed cases have no row. */
void export_gbench(const struct results *results, struct text *out);
/* Bencher Metric Format: medians with their intervals. */
void export_bencher(const struct results *results, struct text *out);

#endif
