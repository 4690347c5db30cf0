/* Tables for a terminal, for Markdown or for a page. */
#ifndef BENCH_RENDER_TABLE_H
#define BENCH_RENDER_TABLE_H

#include "bench/base/text.h"

struct table_style {
    bool markdown, html;
    bool colour;
    unsigned width; /* of the terminal, in columns; 0: unlimited */
};

/* The same, in 80 columns unless the terminal is known to have another width. */
struct table_style table_style_bounded(const struct table_style *style);

enum column_flag {
    COLUMN_RIGHT = 1 << 0,    /* aligned to the right */
    COLUMN_OPTIONAL = 1 << 1, /* dropped, last first, when the terminal is too narrow */
    COLUMN_WRAPS = 1 << 2,    /* folded onto more lines when the terminal is too narrow */
    COLUMN_SPARSE = 1 << 3,   /* left out if every cell is empty or "-" */
    COLUMN_TIGHT = 1 << 4,    /* one space before it instead of two */
    /* These are dealt over several tables when the terminal is too narrow. Each table repeats the
     * columns before them, and the last has those after them. They must be neighbours. */
    COLUMN_SPILLS = 1 << 5,
    COLUMN_SORTS = 1 << 6 /* a page sorts it by the numbers of table_set_number, and not as text */
};

struct table;

struct table *table_new(void);
void table_add_column(struct table *table, const char *heading, unsigned flags);
/* Cells fill rows from left to right; add all columns first. */
PRINTF_LIKE(2) void table_add_cell(struct table *table, const char *format, ...);
/* Only a page shows what these three add to the last cell: the number that it sorts by, some words
 * in small type, and the class of its row, which is a static string. */
void table_set_number(struct table *table, double number);
void table_set_aside(struct table *table, const char *aside);
void table_set_row_class(struct table *table, const char *name);
/* Whether every column fits on one line, or is optional. */
bool table_fits(const struct table *table, const struct table_style *style);
void table_render(const struct table *table, const struct table_style *style, struct text *out);
void table_free(struct table *table);

/* Appends a paragraph folded to the style's width, its later lines indented by `indent`. */
void paragraph_render(const char *paragraph, unsigned indent, const struct table_style *style,
                      struct text *out);

/* Appends a title for the table that follows, after an empty line unless `out` is empty. */
void heading_render(const char *heading, const struct table_style *style, struct text *out);
/* Appends each item as a paragraph of a list, after an empty line unless `out` is empty. */
void list_render(const struct strings *items, const struct table_style *style, struct text *out);

#endif
