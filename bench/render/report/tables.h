/* A table for each operation, with a row for each case. report.js sorts and filters them. */
#ifndef BENCH_RENDER_REPORT_TABLES_H
#define BENCH_RENDER_REPORT_TABLES_H

#include "bench/analysis/groups.h"

void tables_append(const struct results *results, struct cases cases, struct text *out);

#endif
