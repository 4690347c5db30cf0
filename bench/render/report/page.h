/* The report: one HTML page that needs no network, and no JavaScript but to sort and filter. */
#ifndef BENCH_RENDER_REPORT_PAGE_H
#define BENCH_RENDER_REPORT_PAGE_H

#include "bench/profile/profile.h"
#include "bench/store/results.h"

/* Always appends a whole page. Returns whether it has its plots; if not, it says why, as does
 * `error`. */
bool page_append(const struct results *results, struct text *out, struct error *error);
/* `path` is the profile's file. */
void page_append_profile(const struct profile *profile, const char *path, struct text *out);

/* Parts of both pages. The title is HTML. */
void page_append_head(const char *title, struct text *out);
void page_append_advice(const struct strings *sentences, struct text *out);

#endif
