/* The ranking of locks and designs, for `rank`, `run` and the report. */
#ifndef BENCH_RENDER_SCOREBOARD_H
#define BENCH_RENDER_SCOREBOARD_H

#include "bench/analysis/rank/scoreboard.h"
#include "bench/render/table.h"

/* The tables, their key and the steepest collapses, in 80 columns unless the terminal is known to
 * have more; `detailed` leaves nothing out. Appends nothing if nothing competes. */
void scoreboard_render_tables(const struct scoreboard *board, bool detailed,
                              const struct table_style *style, struct text *out);
/* Prints the tables, and then the advice. */
void scoreboard_render(const struct scoreboard *board, bool detailed,
                       const struct table_style *style, struct text *out);
/* The locks' scores in one sentence, and then the advice. */
void scoreboard_render_brief(const struct scoreboard *board, const struct table_style *style,
                             struct text *out);
/* The sentences of the advice. The caller frees them. */
struct strings scoreboard_advice(const struct scoreboard *board);
json_t *scoreboard_to_json(const struct scoreboard *board);

#endif
