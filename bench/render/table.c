#include "bench/render/table.h"

#include "bench/render/prose.h"
#include "bench/render/report/html.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NARROWEST_WRAP 16
#define USUAL_WIDTH 80

struct column {
    char *heading;
    unsigned flags;
    size_t width; /* of the widest cell or the heading */
    bool has_content;
};

struct table_cell {
    char *text, *aside;
    double number;
    const char *row_class; /* in the first cell of a row */
};

struct table {
    struct column *columns;
    size_t column_count;
    struct table_cell *cells;
    size_t cell_count;
};

static size_t width_of(const char *string)
{
    return prose_width(string, strlen(string));
}

struct table_style table_style_bounded(const struct table_style *style)
{
    struct table_style own = *style;
    own.width = style->width ? style->width : USUAL_WIDTH;
    return own;
}

struct table *table_new(void)
{
    return NEW(struct table, 1);
}

void table_add_column(struct table *table, const char *heading, unsigned flags)
{
    struct column *column = APPEND(table->columns, table->column_count);
    column->heading = text_printable(heading);
    column->flags = flags;
    column->width = *heading ? width_of(column->heading) : 1;
}

void table_add_cell(struct table *table, const char *format, ...)
{
    char *raw;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&raw, format, arguments) < 0)
        memory_exhausted();
    va_end(arguments);
    char *cell = text_printable(raw);
    free(raw);

    struct column *column = &table->columns[table->cell_count % table->column_count];
    size_t width = width_of(cell);
    if (width > column->width)
        column->width = width;
    column->has_content |= *cell && strcmp(cell, "-") != 0;
    *APPEND(table->cells, table->cell_count) = (struct table_cell){.text = cell, .number = NAN};
}

void table_set_number(struct table *table, double number)
{
    table->cells[table->cell_count - 1].number = number;
}

void table_set_aside(struct table *table, const char *aside)
{
    table->cells[table->cell_count - 1].aside = *aside ? memory_copy_string(aside) : NULL;
}

void table_set_row_class(struct table *table, const char *name)
{
    size_t last = table->cell_count - 1;
    table->cells[last - last % table->column_count].row_class = name;
}

void table_free(struct table *table)
{
    for (size_t i = 0; i < table->column_count; i++)
        free(table->columns[i].heading);
    for (size_t i = 0; i < table->cell_count; i++) {
        free(table->cells[i].text);
        free(table->cells[i].aside);
    }
    free(table->columns);
    free(table->cells);
    free(table);
}

/* Row 0 is the headings. */
static const char *cell_at(const struct table *table, size_t row, size_t column)
{
    if (row == 0)
        return table->columns[column].heading;
    size_t index = (row - 1) * table->column_count + column;
    return index < table->cell_count ? table->cells[index].text : "";
}

static size_t last_row(const struct table *table)
{
    return (table->cell_count + table->column_count - 1) / table->column_count;
}

/* A layout is a width for each column, 0 for one that is left out. The caller frees it. */
static size_t *layout_without(const struct table *table, unsigned flags)
{
    size_t *widths = NEW(size_t, table->column_count);
    for (size_t i = 0; i < table->column_count; i++) {
        const struct column *column = &table->columns[i];
        bool vacant = column->flags & COLUMN_SPARSE && !column->has_content;
        widths[i] = vacant || column->flags & flags ? 0 : column->width;
    }
    return widths;
}

static size_t gap_before(const struct column *column)
{
    return column->flags & COLUMN_TIGHT ? 1 : 2;
}

/* By how many columns the layout is too wide. */
static size_t excess(const struct table *table, const size_t *widths, size_t limit)
{
    size_t total = 0;
    for (size_t i = 0; i < table->column_count; i++)
        if (widths[i])
            total += widths[i] + (total ? gap_before(&table->columns[i]) : 0);
    return limit && total > limit ? total - limit : 0;
}

bool table_fits(const struct table *table, const struct table_style *style)
{
    size_t *widths = layout_without(table, COLUMN_OPTIONAL);
    bool fits = style->markdown || !excess(table, widths, style->width);
    free(widths);
    return fits;
}

/* Takes from the widest wrapping column, one at a time, but leaves each at least `floor`. */
static void narrow(const struct table *table, size_t *widths, size_t limit, size_t floor)
{
    for (size_t over = excess(table, widths, limit); over > 0; over--) {
        size_t *widest = NULL;
        for (size_t i = 0; i < table->column_count; i++)
            if (table->columns[i].flags & COLUMN_WRAPS && widths[i] > (widest ? *widest : floor))
                widest = &widths[i];
        if (!widest)
            return;
        --*widest;
    }
}

/* Drops optional columns until the rest could be wrapped to a width that reads well. */
static void squeeze(const struct table *table, size_t *widths, size_t limit)
{
    size_t *trial = NEW(size_t, table->column_count);
    for (size_t i = table->column_count; i-- > 0;) {
        if (!(table->columns[i].flags & COLUMN_OPTIONAL))
            continue;
        memcpy(trial, widths, table->column_count * sizeof *trial);
        narrow(table, trial, limit, (size_t)2 * NARROWEST_WRAP);
        if (excess(table, trial, limit))
            widths[i] = 0;
    }
    free(trial);
    narrow(table, widths, limit, NARROWEST_WRAP);
}

/* Prints what fits of each cell in `rests`, and returns whether anything is left. */
static bool render_line(const struct table *table, const size_t *widths, const char **rests,
                        struct text *out)
{
    bool more = false, first = true;
    size_t owed = 0; /* spaces, held back so that no line ends in them */
    for (size_t i = 0; i < table->column_count; i++) {
        if (!widths[i])
            continue;
        const struct column *column = &table->columns[i];
        size_t taken = prose_line(rests[i], widths[i], true), bytes = taken;
        size_t used = prose_width(rests[i], taken), slack = used < widths[i] ? widths[i] - used : 0;
        while (bytes > 0 && rests[i][bytes - 1] == ' ')
            bytes--;
        owed += (first ? 0 : gap_before(column)) + (column->flags & COLUMN_RIGHT ? slack : 0);
        if (bytes > 0) {
            prose_append_spaces(out, owed);
            text_append_bytes(out, rests[i], bytes);
            owed = 0;
        }
        owed += taken - bytes + (column->flags & COLUMN_RIGHT ? 0 : slack);
        rests[i] += taken + strspn(rests[i] + taken, " ");
        more |= *rests[i] != '\0';
        first = false;
    }
    return more;
}

static void render_rows(const struct table *table, size_t *widths, const struct table_style *style,
                        struct text *out)
{
    const char **rests = NEW(const char *, table->column_count);
    squeeze(table, widths, style->width);
    for (size_t row = 0; row <= last_row(table); row++) {
        bool bold = row == 0 && style->colour;
        for (size_t i = 0; i < table->column_count; i++)
            rests[i] = cell_at(table, row, i);
        for (bool more = true; more;) {
            text_append(out, bold ? ANSI_BOLD : "");
            more = render_line(table, widths, rests, out);
            text_append(out, bold ? ANSI_PLAIN "\n" : "\n");
        }
    }
    free(rests);
}

/* The columns that spill. */
struct span {
    size_t start, count;
};

static struct span spilling(const struct table *table)
{
    struct span span = {0};
    for (size_t i = table->column_count; i-- > 0;)
        if (table->columns[i].flags & COLUMN_SPILLS)
            span = (struct span){i, span.count + 1};
    return span;
}

/* The layout of one of `parts` tables that share the span evenly. */
static size_t *layout_part(const struct table *table, struct span span, size_t part, size_t parts)
{
    size_t *widths = layout_without(table, 0);
    size_t from = span.start + (part * span.count + parts - 1) / parts;
    size_t to = span.start + ((part + 1) * span.count + parts - 1) / parts;
    for (size_t i = span.start; i < table->column_count; i++)
        if (i < from || (i >= to && part + 1 < parts))
            widths[i] = 0;
    return widths;
}

static bool parts_fit(const struct table *table, struct span span, size_t parts, size_t limit)
{
    bool fit = true;
    for (size_t part = 0; fit && part < parts; part++) {
        size_t *widths = layout_part(table, span, part, parts);
        squeeze(table, widths, limit);
        fit = !excess(table, widths, limit);
        free(widths);
    }
    return fit;
}

static void render_text(const struct table *table, const struct table_style *style,
                        struct text *out)
{
    struct span span = spilling(table);
    size_t parts = 1;
    while (parts < span.count && !parts_fit(table, span, parts, style->width))
        parts++;
    for (size_t part = 0; part < parts; part++) {
        size_t *widths = layout_part(table, span, part, parts);
        text_append(out, part ? "\n" : "");
        render_rows(table, widths, style, out);
        free(widths);
    }
}

static void render_markdown(const struct table *table, struct text *out)
{
    size_t *widths = layout_without(table, 0);
    for (size_t row = 0; row <= last_row(table); row++) {
        for (size_t i = 0; i < table->column_count; i++) {
            if (!widths[i])
                continue;
            const char *cell = cell_at(table, row, i);
            text_append(out, "| ");
            prose_append_markdown(out, cell);
            text_append(out, " ");
        }
        text_append(out, "|\n");
        for (size_t i = 0; row == 0 && i < table->column_count; i++)
            if (widths[i])
                text_append(out, table->columns[i].flags & COLUMN_RIGHT ? "|--:" : "|---");
        text_append(out, row == 0 ? "|\n" : "");
    }
    free(widths);
}

static void render_html_cell(const struct table_cell *cell, unsigned flags, struct text *out)
{
    if (!(flags & COLUMN_SORTS))
        text_append(out, flags & COLUMN_RIGHT ? "<td class=\"n\">" : "<td>");
    else if (isnan(cell->number))
        text_append(out, "<td data-n>");
    else
        text_printf(out, "<td data-n=\"%.6g\">", cell->number);
    html_text(out, cell->text);
    if (cell->aside) {
        text_append(out, " ");
        html_element(out, "small", cell->aside);
    }
    text_append(out, "</td>");
}

static void render_html(const struct table *table, size_t limit, struct text *out)
{
    size_t *widths = layout_without(table, 0), columns = table->column_count;
    squeeze(table, widths, limit);
    text_append(out, "<div class=\"scroll\" tabindex=\"0\"><table>\n<thead><tr>");
    for (size_t i = 0; i < columns; i++) {
        if (!widths[i])
            continue;
        text_append(out, table->columns[i].flags & COLUMN_RIGHT ? "<th class=\"n\">" : "<th>");
        html_text(out, table->columns[i].heading);
        text_append(out, "</th>");
    }
    text_append(out, "</tr></thead>\n<tbody>\n");
    for (size_t first = 0; first < table->cell_count; first += columns) {
        const struct table_cell *row = &table->cells[first];
        if (row->row_class)
            text_printf(out, "<tr class=\"%s\">", row->row_class);
        else
            text_append(out, "<tr>");
        for (size_t i = 0; i < columns && first + i < table->cell_count; i++)
            if (widths[i])
                render_html_cell(&row[i], table->columns[i].flags, out);
        text_append(out, "</tr>\n");
    }
    text_append(out, "</tbody></table></div>\n");
    free(widths);
}

void table_render(const struct table *table, const struct table_style *style, struct text *out)
{
    if (table->column_count == 0)
        return;
    if (style->markdown)
        render_markdown(table, out);
    else if (style->html)
        render_html(table, style->width, out);
    else
        render_text(table, style, out);
}
