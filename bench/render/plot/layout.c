#include "bench/render/plot/layout.h"

#include "bench/render/plot/scale.h"
#include "bench/render/prose.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NARROWEST_PICTURE 48
#define NARROWEST_BOX 17
#define TICK_LABEL_WIDTH 8
#define AXIS_TITLE_WIDTH 3
#define COLOUR_BAR_WIDTH 16
/* These say how many characters of a title and of a note fit in the width of one ordinary
 * character. */
#define TITLE_DENSITY 0.8
#define NOTE_DENSITY 1.12

size_t layout_text_width(const char *text)
{
    return prose_width(text, strlen(text));
}

/* How many bytes of `text` go on a line. A list breaks after a comma, if that wastes little. */
static size_t line_length(const char *text, size_t width)
{
    size_t length = prose_line(text, width, true);
    for (size_t at = length; text[length] && at > length * 2 / 3; at--)
        if (text[at] == ' ' && text[at - 1] == ',')
            return at;
    return length;
}

/* Adds `text` folded to `width`; what does not fit in `most` lines becomes an ellipsis. */
static void fold(struct strings *lines, const char *text, double width, size_t most)
{
    for (size_t count = 1; *text && count <= most; count++) {
        size_t length = line_length(text, (size_t)fmax(width, 4));
        char *line =
            text_format("%.*s%s", (int)length, text, count == most && text[length] ? "…" : "");
        strings_add(lines, line);
        free(line);
        text += length + strspn(text + length, " ");
    }
}

/* Adds `text` as one item with newlines in it, and returns how many lines that has. */
static size_t fold_into_one(struct strings *items, const char *text, double width, size_t most)
{
    struct strings lines = {0};
    fold(&lines, text, width, most);
    struct text joined = {0};
    for (size_t i = 0; i < lines.count; i++)
        text_printf(&joined, "%s%s", i ? "\n" : "", lines.items[i]);
    strings_add(items, text_string(&joined));
    size_t count = lines.count;
    text_free(&joined);
    strings_free(&lines);
    return count;
}

static size_t panels_across(const struct picture *picture)
{
    if (picture->panels_across)
        return picture->panels_across;
    size_t panels = picture->panel_count;
    return panels <= 3    ? panels
           : panels == 4  ? 2
           : panels <= 9  ? 3
           : panels <= 16 ? 4
           : panels <= 30 ? 5
                          : 6;
}

static double natural_width(const struct picture *picture)
{
    static const double by_panels_across[] = {124, 96, 124, 144, 144, 144, 144};
    if (picture->kind == PICTURE_WINNERS)
        return picture->x.names.count <= 4 ? 96 : picture->x.names.count <= 8 ? 120 : 144;
    if (picture->kind == PICTURE_HEAT)
        return picture->x.names.count <= 4 ? 72 : picture->x.names.count <= 16 ? 104 : 132;
    return by_panels_across[panels_across(picture)];
}

/* Lays out the legend's entries for `panel` from the corner given, and returns how many lines they
 * take. Panel 0 is the whole picture, whose entries stand in one line if they fit, and otherwise in
 * columns. */
static double place_keys(struct layout *layout, const struct picture *picture, size_t panel,
                         struct key_place corner, double room)
{
    double widest = 0, total = 0, column = 0, lines = 0;
    for (size_t i = 0; i < picture->key_count; i++) {
        if (picture->keys[i].panel != panel)
            continue;
        struct strings name = {0};
        fold_into_one(&name, picture->keys[i].name, room - KEY_SAMPLE_WIDTH - (panel ? 0 : 3), 1);
        free(layout->keys[i].name);
        layout->keys[i].name = memory_copy_string(name.items[0]);
        double width = (double)layout_text_width(name.items[0]) + KEY_SAMPLE_WIDTH + 2;
        widest = fmax(widest, width);
        total += width;
        strings_free(&name);
    }
    for (size_t i = 0; i < picture->key_count; i++) {
        if (picture->keys[i].panel != panel)
            continue;
        struct key_place *place = &layout->keys[i];
        double own = (double)layout_text_width(place->name) + KEY_SAMPLE_WIDTH + 2;
        own = panel || total <= room ? own : widest;
        if (lines == 0 || column + own - 2 > room) {
            column = 0;
            lines++;
        }
        place->column = corner.column + column;
        place->row = corner.row + lines - 1;
        column += own;
    }
    return lines;
}

/* Returns the most lines that a panel's own legend takes. They go between its title and its box. */
static double place_panel_keys(struct layout *layout, const struct picture *picture, bool terminal)
{
    double most = 0;
    for (size_t p = 0; p < picture->panel_count; p++) {
        size_t down = p / layout->across;
        struct key_place corner = {.column = layout->left +
                                             (double)(p % layout->across) * layout->step_across,
                                   .row = layout->top + (double)down * layout->step_down -
                                          layout->key_lines + 0.25 * !terminal};
        most = fmax(most, place_keys(layout, picture, p + 1, corner, layout->width + 3));
    }
    return most;
}

static double widest_of(const struct strings *names)
{
    double widest = 0;
    for (size_t i = 0; i < names->count; i++)
        widest = fmax(widest, (double)layout_text_width(names->items[i]));
    return widest;
}

/* Makes room on the left for the names of rows, and returns the most lines that one takes. */
static double place_row_names(struct layout *layout, const struct picture *picture)
{
    double width = fmin(widest_of(&picture->y.names), floor(layout->columns * 0.4));
    size_t lines = 1;
    for (size_t i = 0; i < picture->y.names.count; i++) {
        size_t own = fold_into_one(&layout->row_names, picture->y.names.items[i], width, 4);
        lines = own > lines ? own : lines;
    }
    layout->left = width + 3 + (picture->y.title ? AXIS_TITLE_WIDTH : 0);
    return (double)lines;
}

static void size_rows(struct layout *layout, const struct picture *picture, bool terminal)
{
    double lines = place_row_names(layout, picture), count = (double)picture->y.names.count;
    layout->width = layout->columns - layout->left - 3;
    if (picture->kind == PICTURE_HEAT) {
        layout->width -= terminal ? 0 : COLOUR_BAR_WIDTH - 3;
        layout->height = terminal ? 2 * count : round(layout->width / CHARACTER_ASPECT);
    } else if (picture->kind == PICTURE_WINNERS) {
        layout->height = ceil(count * fmax(lines + 1, terminal ? 2 : 2.5));
    } else {
        layout->height = ceil(count * (lines + (terminal ? 1 : 0.35)));
    }
}

static void size_panels(struct layout *layout, const struct picture *picture, bool terminal)
{
    double gap = (layout->shared_y ? 2 : TICK_LABEL_WIDTH + 1) +
                 (picture->second.title ? TICK_LABEL_WIDTH : 0);
    double right = picture->second.title ? TICK_LABEL_WIDTH + AXIS_TITLE_WIDTH : 3;
    layout->left = TICK_LABEL_WIDTH + (terminal ? 0 : AXIS_TITLE_WIDTH);
    double room = layout->columns - layout->left - right + gap;
    /* Panels with several curves need more room than those with one. */
    double narrowest = (terminal              ? 1.4
                        : picture->own_scales ? 1.8
                        : picture->one_scale  ? 1
                                              : 1.4) *
                       NARROWEST_BOX;
    layout->across = panels_across(picture);
    while (layout->across > 1 && room / (double)layout->across - gap < narrowest)
        layout->across--;
    layout->down = (picture->panel_count + layout->across - 1) / layout->across;
    layout->step_across = floor(room / (double)layout->across);
    layout->width = layout->step_across - gap;
    layout->height =
        round(fmin(layout->width * (picture->is_overview && layout->down > 1 ? 0.21 : 0.3), 20));
    layout->height = fmax(layout->height, terminal ? (layout->down == 1 ? 16 : 10)
                                          : layout->down == 1 && layout->across > 1 ? 17
                                                                                    : 7);
}

/* Returns the row below the panels and the title of the x axis. */
static double place_panels(struct layout *layout, const struct picture *picture, double row,
                           bool terminal)
{
    layout->across = layout->down = 1;
    layout->shared_y = scale_suits_all_panels(picture);
    if (picture->y.unit == UNIT_NAMES)
        size_rows(layout, picture, terminal);
    else
        size_panels(layout, picture, terminal);
    double title_lines = 0;
    for (size_t p = 0; p < picture->panel_count; p++)
        title_lines =
            fmax(title_lines, (double)fold_into_one(&layout->panel_titles, picture->panels[p].title,
                                                    layout->width, 4));
    layout->key_lines = place_panel_keys(layout, picture, terminal);
    layout->top = row + title_lines + layout->key_lines;
    layout->step_down = layout->height + title_lines + layout->key_lines + 2 + terminal;
    place_panel_keys(layout, picture, terminal); /* again, now that the boxes have their places */
    return row + (double)layout->down * layout->step_down + 1;
}

static void fold_headings(struct layout *layout, const struct picture *picture, bool terminal)
{
    fold(&layout->title, picture->title, (layout->columns - 2) * (terminal ? 1 : TITLE_DENSITY), 3);
    fold(&layout->subtitle, picture->subtitle, layout->columns - 2, 4);
    if (terminal && picture->kind == PICTURE_CHART && picture->y.title)
        fold(&layout->subtitle, picture->y.title, layout->columns - 2, 1);
    if (terminal && picture->kind == PICTURE_HEAT)
        fold(&layout->subtitle, picture->second.title, layout->columns - 2, 1);
}

static void fold_notes(struct layout *layout, const struct picture *picture, bool terminal)
{
    double width =
        (layout->columns - 2) * (terminal || picture->kind == PICTURE_NOTES ? 1 : NOTE_DENSITY);
    for (size_t i = 0; i < picture->notes.count; i++) {
        if (!*picture->notes.items[i])
            strings_add(&layout->notes, "");
        fold(&layout->notes, picture->notes.items[i], width, 12);
    }
    if (picture->kind == PICTURE_CHART && !layout->shared_y)
        fold(&layout->notes, "Each panel has its own y axis.", width, 1);
}

struct layout layout_of(const struct picture *picture, unsigned widest, bool terminal)
{
    struct layout layout = {.columns = natural_width(picture)};
    if (widest)
        layout.columns = fmin(layout.columns, fmax(widest, NARROWEST_PICTURE));
    fold_headings(&layout, picture, terminal);
    double row = (double)(layout.title.count + layout.subtitle.count) + 1;
    layout.keys = NEW(struct key_place, layout.key_count = picture->key_count);
    struct key_place corner = {.column = 1, .row = row + 0.5 * !terminal};
    double lines = place_keys(&layout, picture, 0, corner, layout.columns - 2);
    if (lines > 0)
        row = corner.row + lines - 0.2 * !terminal;
    row++;
    if (picture->kind != PICTURE_NOTES)
        row = place_panels(&layout, picture, row - 0.5 * !terminal, terminal) + 0.5 * !terminal;
    layout.notes_top = row;
    fold_notes(&layout, picture, terminal);
    layout.rows = row + (double)layout.notes.count;
    return layout;
}

void layout_free(struct layout *layout)
{
    for (size_t i = 0; i < layout->key_count; i++)
        free(layout->keys[i].name);
    free(layout->keys);
    strings_free(&layout->title);
    strings_free(&layout->subtitle);
    strings_free(&layout->notes);
    strings_free(&layout->panel_titles);
    strings_free(&layout->row_names);
}
