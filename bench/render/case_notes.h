/* The cases that have no figure, or a doubtful one, and why. */
#ifndef BENCH_RENDER_CASE_NOTES_H
#define BENCH_RENDER_CASE_NOTES_H

#include "bench/render/table.h"
#include "bench/store/results.h"

/* The known bugs, as a list of what was caught. */
void case_notes_render_hazards(const struct results *results, const struct table_style *style,
                               struct text *out);
/* Lists the cases that failed or whose trials were mostly empty, and the skipped ones by reason.
 * Known bugs are left out. */
void case_notes_render(const struct results *results, const struct table_style *style,
                       struct text *out);

#endif
