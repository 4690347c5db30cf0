/* Simulated cache traffic, as tables, JSON and a picture. */
#ifndef BENCH_RENDER_TRAFFIC_H
#define BENCH_RENDER_TRAFFIC_H

#include "bench/check/explore/traffic.h"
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

/* With so few changes of hands, a low count comes from unfairness and not from design. */
static inline bool traffic_is_hogged(const struct traffic_sheet *sheet,
                                     const struct traffic_row *row, size_t column)
{
    return sheet->threads[column] > 1 && row->cells[column].hand_offs < 0.5;
}

void traffic_render(const struct traffic_sheet *sheet, const struct table_style *style,
                    struct text *out);
json_t *traffic_json(const struct traffic_sheet *sheet);
/* "2 nodes, 256 CPUs", for the caller to free. */
char *traffic_machine(const struct traffic_sheet *sheet);

/* Whether the ending of `path` names a format that gnuplot can draw, in a folder that is there. */
bool traffic_can_plot(const char *path, struct error *error);
bool traffic_plot(const struct traffic_sheet *sheet, const char *path, struct error *error);

#endif
