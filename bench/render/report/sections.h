/* The sections of a report below the overview and the ranking. Each has a file of its own. */
#ifndef BENCH_RENDER_REPORT_SECTIONS_H
#define BENCH_RENDER_REPORT_SECTIONS_H

#include "bench/analysis/groups.h"

/* Appends the most important pictures that fit in a page of sensible size, as inline SVG, and says
 * what it left out. The overview goes to `overview`, and the picture that explains the ranking to
 * `headline`. If gnuplot is missing or fails, it appends nothing. */
bool pictures_append(const struct results *results, struct text *overview, struct text *headline,
                     struct text *out, struct error *error);

/* The scaling law fitted to each series, as a table. Appends nothing if no series has thread counts
 * enough for a fit. */
void scaling_append(const struct results *results, struct text *out);

/* Describes each origin's machine, its topology and its runs' warnings. Whatever a file does not
 * record is left out. */
void setting_append_machines(const struct results *results, struct text *out);
/* The command that repeats each run. */
void setting_append_commands(const struct results *results, struct text *out);

/* A table for each operation, with a row for each case. report.js sorts and filters them. */
void tables_append(const struct results *results, struct cases cases, struct text *out);

/* Appends boxes within boxes for the sockets, nodes, caches and cores of a machine's "topology". */
void topology_map_append(const json_t *topology, struct text *out);

#endif
