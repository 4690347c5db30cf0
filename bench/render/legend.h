/* Naming the cases of one family (see groups.h) without saying anything twice: what all
 * share goes in the title, and what tells them apart goes in columns or beside a name. */
#ifndef BENCH_RENDER_LEGEND_H
#define BENCH_RENDER_LEGEND_H

#include "bench/analysis/facets.h"
#include "bench/analysis/rank/scoreboard.h"
#include "bench/base/units.h"
#include "bench/render/table.h"

struct legend {
    const struct result_case *first;
    const char *origin;          /* NULL if there is only one */
    struct values fixed, varied; /* parameters that take one value, and several */
    bool timed;                  /* see case_is_timed */
};

/* What a table of such cases is about: their workload, or their program. */
const char *case_subject(const struct result_case *result);

struct legend legend_of(const struct results *results, struct cases family);
void legend_free(struct legend *legend);

/* A heading "counter: SUBJECT", and a line of what the cases share, but for defaults. */
void legend_render_title(const struct legend *legend, const char *topic,
                         const struct table_style *style, struct text *out);

enum legend_row { ROW_PER_SERIES, ROW_PER_CASE };

/* A table with the columns that tell rows apart, and the cells for those. */
struct table *legend_new_table(const struct legend *legend, enum legend_row row);
void legend_add_cells(const struct legend *legend, enum legend_row row,
                      const struct result_case *result, struct table *table);

/* Appends "counter (inside=50 ns)"; with `design`, "counter/single (inside=50 ns)". */
void legend_append_scenario(const struct legend *legend, const struct grouped_case *member,
                            bool design, struct text *out);
/* Appends "sloppy/futex (threshold=4)", or only the parts of that in `parts`: CASE_DESIGN,
 * CASE_LOCK, CASE_PARAMS. */
void legend_append_variant(const struct legend *legend, const struct grouped_case *member,
                           unsigned parts, struct text *out);

/* What tells a cell of the ranking from the others, but for its threads: "hash/single (size=64)";
 * `brief` leaves just a word. It may be empty. The caller frees it. */
char *legend_place(const struct scoreboard *board, const struct ranking *ranking,
                   const struct grouped_case *member, bool brief);
/* The same without the names of the workload, the design and the lock: "size=64". */
char *legend_conditions(const struct scoreboard *board, const struct grouped_case *member);

#endif
