/* What `compare` prints. */
#ifndef BENCH_RENDER_COMPARE_H
#define BENCH_RENDER_COMPARE_H

#include "bench/analysis/compare/baseline.h"
#include "bench/analysis/compare/changes.h"
#include "bench/render/table.h"

void rivalry_render(const struct rivalry *rivalry, const struct gate *gate,
                    const struct table_style *style, struct text *out);
void changes_render(const struct changes *changes, const struct gate *gate,
                    const struct table_style *style, struct text *out);

json_t *rivalry_to_json(const struct rivalry *rivalry, const struct gate *gate);
json_t *changes_to_json(const struct changes *changes, const struct gate *gate);

#endif
