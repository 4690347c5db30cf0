/* The overview as a table and as sentences. `run` closes with them, and the report opens with them.
 */
#ifndef BENCH_RENDER_OVERVIEW_H
#define BENCH_RENDER_OVERVIEW_H

#include "bench/analysis/rank/overview.h"
#include "bench/render/table.h"

#define OVERVIEW_NEEDS                                                                             \
    "it needs a workload that was measured at two thread counts or more, without --rate"

/* These append nothing if the overview has no panel. The table comes with its heading and key. */
void overview_render_table(const struct overview *overview, const struct table_style *style,
                           struct text *out);
/* The table, and then the sentences. */
void overview_render(const struct overview *overview, const struct table_style *style,
                     struct text *out);
/* One for each panel, and one on how two locks differ. The caller frees them. */
struct strings overview_sentences(const struct overview *overview);
json_t *overview_to_json(const struct overview *overview);

/* Names that the picture shares. The caller frees each. */
/* "hash", or "hash (size=64)" where panels differ in that. */
char *overview_panel_name(const struct overview *overview, const struct overview_panel *panel);
/* "sloppy", or "sloppy (threshold=4)" where that is not the default or not the only one. */
char *overview_design_name(const struct overview_panel *panel, const struct overview_row *row);
/* Adds a line on what the overview leaves out, if anything. */
void overview_note_omissions(const struct overview *overview, struct strings *notes);

#endif
