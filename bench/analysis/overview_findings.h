/* What the rows of an overview show, once overview.c has chosen them. */
#ifndef BENCH_ANALYSIS_OVERVIEW_FINDINGS_H
#define BENCH_ANALYSIS_OVERVIEW_FINDINGS_H

#include "bench/analysis/overview.h"

void overview_add_findings(struct overview *overview);

#endif
