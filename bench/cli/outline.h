/* A plan in a screen or two, however large the machine. */
#ifndef BENCH_CLI_OUTLINE_H
#define BENCH_CLI_OUTLINE_H

#include "bench/plan/plan.h"
#include "bench/render/table.h"

/* What runs, what is skipped and why, and the CPUs that come into use up to each boundary. */
void outline_render(const struct plan *plan, const struct topology *topology,
                    const struct table_style *style, struct text *out);

#endif
