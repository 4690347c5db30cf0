/* Simulated cache traffic, as tables, JSON and a picture. */
#ifndef BENCH_RENDER_TRAFFIC_H
#define BENCH_RENDER_TRAFFIC_H

#include "bench/check/explore/traffic.h"
#include "bench/render/plot/picture.h"
#include "bench/render/table.h"

#include <jansson.h>

struct traffic_row {
    const char *lock, *family;
    bool sleeps;
    size_t count; /* of cells; if there are fewer than columns, `finding` says why */
    struct traffic cells[TRAFFIC_MAX_THREADS];
    struct check_finding finding;
};

struct traffic_sheet {
    struct traffic_layout layout;
    unsigned threads[TRAFFIC_MAX_THREADS]; /* of each column, ascending */
    size_t columns;
    struct traffic_row *rows;
    size_t row_count;
};

void traffic_render(const struct traffic_sheet *sheet, const struct table_style *style,
                    struct text *out);
json_t *traffic_json(const struct traffic_sheet *sheet);
/* Adds the sheet's picture to `gallery`. At least one row must have a count. */
const struct picture *traffic_picture(const struct traffic_sheet *sheet, struct gallery *gallery);

#endif
