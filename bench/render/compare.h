/* What `compare` prints. */
#ifndef BENCH_RENDER_COMPARE_H
#define BENCH_RENDER_COMPARE_H

#include "bench/analysis/compare/baseline.h"
#include "bench/analysis/compare/changes.h"
#include "bench/render/table.h"

void against_baseline_render(const struct against_baseline *against_baseline,
                             const struct gate *gate, const struct table_style *style,
                             struct text *out);
void changes_render(const struct changes *changes, const struct gate *gate,
                    const struct table_style *style, struct text *out);

json_t *against_baseline_to_json(const struct against_baseline *against_baseline,
                                 const struct gate *gate);
json_t *changes_to_json(const struct changes *changes, const struct gate *gate);

/* The parts of changes_render for a page, and a summary in a few sentences, which the caller frees.
 */
void changes_render_environment(const struct changes *changes, const struct table_style *style,
                                struct text *out);
void changes_render_cases(const struct changes *changes, const struct gate *gate,
                          const struct table_style *style, struct text *out);
struct strings changes_sentences(const struct changes *changes);

#endif
