#include "bench/render/plot/script.h"

#include <math.h>

static void append_number(struct text *out, double number, char end)
{
    if (isfinite(number))
        text_printf(out, "%.9g%c", number, end);
    else
        text_printf(out, "NaN%c", end);
}

static const char *unit_remark(const struct axis *axis)
{
    switch (axis->unit) {
    case UNIT_NANOSECONDS:
        return ", in ns";
    case UNIT_NINES:
        return ", as -log10(1 - p); 5 is the maximum";
    case UNIT_NAMES:
        return ", numbered from 0";
    default:
        return "";
    }
}

static void describe_axis(struct text *out, const char *name, const struct axis *axis)
{
    text_printf(out, "# %s: %s%s\n", name, axis->title ? axis->title : "rows", unit_remark(axis));
    for (size_t i = 0; i < axis->names.count; i++)
        text_printf(out, "#   %zu: %s\n", i, axis->names.items[i]);
}

static void write_series(struct text *out, const struct panel *panel, const struct series *series)
{
    text_printf(out, "# %s%s%s%s\n", panel->title, *panel->title && *series->name ? ": " : "",
                series->name, series->role == ROLE_SECOND ? " (right axis)" : "");
    bool ringed = series_has_unsettled(series);
    for (size_t i = 0; i < series->point_count; i++) {
        const struct point *point = &series->points[i];
        const double columns[] = {point->x.median, point->y.median, point->y.low,
                                  point->y.high,   point->x.low,    point->x.high};
        for (size_t c = 0; c < COUNT_OF(columns); c++)
            append_number(out, columns[c], c + 1 < COUNT_OF(columns) || ringed ? '\t' : '\n');
        if (ringed)
            append_number(out, point->unsettled, '\n');
    }
    text_append(out, "\n\n");
}

static void write_cells(struct text *out, const struct picture *picture)
{
    bool heat = picture->kind == PICTURE_HEAT;
    text_append(out,
                heat ? "# x\ty\tvalue\tlow\thigh\n" : "# first x\tlast x\ty\tfill\t# winner\n");
    for (size_t i = 0; i < picture->tile_count; i++) {
        const struct tile *tile = &picture->tiles[i];
        if (heat) {
            text_printf(out, "%zu\t%zu\t", tile->column, tile->row);
            append_number(out, tile->value.median, '\t');
            append_number(out, tile->value.low, '\t');
            append_number(out, tile->value.high, '\n');
        } else {
            text_printf(out, "%zu\t%zu\t%zu\t0x%06x\t# %s\n", tile->column,
                        tile->column + tile->columns - 1, tile->row, tile->fill, tile->text);
        }
    }
    text_append(out, "\n\n");
}

void data_write(const struct picture *picture, struct text *out)
{
    text_printf(out, "# %s\n# %s\n", picture->title, picture->subtitle);
    for (size_t i = 0; i < picture->notes.count; i++)
        text_printf(out, "# %s\n", picture->notes.items[i]);
    if (picture->kind == PICTURE_NOTES)
        return;
    describe_axis(out, "x", &picture->x);
    describe_axis(out, "y", &picture->y);
    if (picture->second.title)
        describe_axis(out, picture->kind == PICTURE_HEAT ? "value" : "right axis",
                      &picture->second);
    if (picture->tile_count)
        write_cells(out, picture);
    if (picture->kind != PICTURE_HEAT)
        text_append(out, "# x\ty\ty low\ty high\tx low\tx high\t(unsettled)\n");
    for (size_t p = 0; p < picture->panel_count; p++)
        for (size_t s = 0; s < picture->panels[p].series_count; s++)
            write_series(out, &picture->panels[p], &picture->panels[p].series[s]);
}
