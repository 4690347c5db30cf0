#include "bench/render/traffic.h"

#include "bench/base/json.h"
#include "bench/base/units.h"

#include <math.h>
#include <string.h>

/* Whether the lock changed hands so seldom that a low count comes from unfairness. */
static bool traffic_is_hogged(const struct traffic_sheet *sheet, const struct traffic_row *row,
                              size_t column)
{
    return sheet->threads[column] > 1 && row->cells[column].hand_offs < 0.5;
}

/* Returns words such as "2 nodes, 256 CPUs", for the caller to free. */
static char *traffic_machine(const struct traffic_sheet *sheet)
{
    const struct traffic_layout *layout = &sheet->layout;
    return text_format("%u node%s, %u CPU%s", layout->nodes, PLURAL(layout->nodes), layout->cpus,
                       PLURAL(layout->cpus));
}

static void render_table(const struct traffic_sheet *sheet, bool remote,
                         const struct table_style *style, struct text *out)
{
    struct table *table = table_new();
    table_add_column(table, "lock", 0);
    for (size_t at = 0; at < sheet->columns; at++)
        table_add_column(table, label_count(sheet->threads[at]).text, COLUMN_RIGHT | COLUMN_SPILLS);
    for (const struct traffic_row *row = sheet->rows; row < END_OF(sheet->rows, sheet->row_count);
         row++) {
        if (!row->count)
            continue;
        table_add_cell(table, "%s", row->lock);
        for (size_t at = 0; at < sheet->columns; at++) {
            double moves = remote ? row->cells[at].remote_moves : row->cells[at].moves;
            if (at < row->count)
                table_add_cell(table, "%s%.*f", traffic_is_hogged(sheet, row, at) ? "~" : "",
                               moves < 1 ? 2 : moves < 100, moves);
            else
                table_add_cell(table, "-");
        }
    }
    table_render(table, style, out);
    table_free(table);
}

static void add_notes(const struct traffic_sheet *sheet, struct strings *notes)
{
    bool hogged = false, sleeps = false;
    for (const struct traffic_row *row = sheet->rows; row < END_OF(sheet->rows, sheet->row_count);
         row++) {
        sleeps |= row->sleeps && row->count;
        for (size_t at = 0; at < row->count; at++)
            hogged |= traffic_is_hogged(sheet, row, at);
    }
    strings_add(notes, "These are counts in a simple model of caches, not measurements, and say "
                       "nothing of time. Each includes one move of the guarded data when the lock "
                       "changes hands.");
    if (hogged)
        strings_add(notes, "~ The last holder mostly took the lock straight back, so the count is "
                           "low because others wait.");
    if (sleeps)
        strings_add(notes, "What the kernel moves to put a thread to sleep and wake it is not "
                           "counted.");
    for (const struct traffic_row *row = sheet->rows; row < END_OF(sheet->rows, sheet->row_count);
         row++)
        if (row->count < sheet->columns)
            strings_printf(notes, "%s %s: %s.", row->lock,
                           check_is_failure(row->finding.status) ? "FAILED"
                           : row->count                          ? "was not counted further"
                                                                 : "was not explored",
                           row->finding.detail);
}

void traffic_render(const struct traffic_sheet *sheet, const struct table_style *style,
                    struct text *out)
{
    char *machine = traffic_machine(sheet);
    char *heading =
        text_format("Simulated cache-line moves per acquisition, by threads (%s)", machine);
    heading_render(heading, style, out);
    free(heading);
    free(machine);
    render_table(sheet, false, style, out);
    if (sheet->layout.nodes > 1) {
        heading_render("Those that cross between nodes, with threads dealt to the nodes in turn",
                       style, out);
        render_table(sheet, true, style, out);
    }
    struct strings notes = {0};
    add_notes(sheet, &notes);
    list_render(&notes, style, out);
    strings_free(&notes);
}

static double rounded(double value)
{
    return round(value * 1000) / 1000;
}

json_t *traffic_json(const struct traffic_sheet *sheet)
{
    json_t *counts = json_array(), *missing = json_array();
    for (const struct traffic_row *row = sheet->rows; row < END_OF(sheet->rows, sheet->row_count);
         row++) {
        for (size_t at = 0; at < row->count; at++) {
            json_t *item = json_object();
            json_set_text(item, "lock", row->lock);
            json_set_number(item, "threads", sheet->threads[at]);
            json_set_number(item, "moves_per_acquisition", rounded(row->cells[at].moves));
            json_set_number(item, "remote_moves_per_acquisition",
                            rounded(row->cells[at].remote_moves));
            json_set_number(item, "hand_offs_per_acquisition", rounded(row->cells[at].hand_offs));
            json_array_append_new(counts, item);
        }
        if (row->count < sheet->columns) {
            json_t *item = json_object();
            json_set_text(item, "lock", row->lock);
            json_set_text(item, "status", check_status_name(row->finding.status));
            json_set_text(item, "reason", row->finding.detail);
            json_array_append_new(missing, item);
        }
    }
    return json_pack("{sb si si so so}", "simulated", 1, "nodes", (int)sheet->layout.nodes, "cpus",
                     (int)sheet->layout.cpus, "traffic", counts, "not_counted", missing);
}

/* The locks that share a panel. */
struct group {
    const struct traffic_row *rows[STYLE_COLOURS];
    size_t count;
};

/* Keeps the locks of a family in one group where they fit, and returns the number of groups. */
static size_t form_groups(const struct traffic_sheet *sheet, struct group *groups)
{
    size_t count = 1;
    const struct traffic_row *end = END_OF(sheet->rows, sheet->row_count);
    for (const struct traffic_row *row = sheet->rows; row < end; row++) {
        size_t relatives = 0;
        for (const struct traffic_row *at = row; at < end && !strcmp(at->family, row->family); at++)
            relatives += at->count > 0;
        bool opens_family = row == sheet->rows || strcmp(row[-1].family, row->family) != 0;
        size_t so_far = groups[count - 1].count;
        if (so_far && so_far + (opens_family ? relatives : row->count > 0) > STYLE_COLOURS)
            count++;
        if (row->count)
            groups[count - 1].rows[groups[count - 1].count++] = row;
    }
    return count;
}

static void add_panel(struct picture *picture, const struct traffic_sheet *sheet,
                      const struct group *group, bool remote)
{
    struct panel *panel = picture_add_panel(picture, remote ? "moves between nodes" : "all moves");
    for (size_t i = 0; i < group->count; i++) {
        const struct traffic_row *row = group->rows[i];
        struct series *series = panel_add_series(panel, row->lock, ROLE_CURVE, style_numbered(i));
        size_t hogged = 0;
        for (size_t at = 0; at < row->count; at++) {
            double moves = remote ? row->cells[at].remote_moves : row->cells[at].moves;
            series_add_point(series, exactly(sheet->threads[at]), exactly(moves));
            hogged += traffic_is_hogged(sheet, row, at);
        }
        series->style.dash = 2 * hogged > row->count;
        picture_add_panel_key(picture, row->lock, series->style);
    }
}

/* Each group of locks has a row of panels: all moves, and those that cross between nodes. */
const struct picture *traffic_picture(const struct traffic_sheet *sheet, struct gallery *gallery)
{
    struct picture *picture = gallery_add(gallery, PICTURE_CHART, TIER_MAIN, "", "traffic");
    char *machine = traffic_machine(sheet);
    picture->title = memory_copy_string("Simulated cache-line moves per acquisition");
    picture->subtitle = text_format("Counts in a model, not times; %s", machine);
    free(machine);
    strings_add(&picture->notes, "Dashed: the last holder mostly took the lock straight back.");
    picture->x =
        (struct axis){.title = memory_copy_string("threads"), .unit = UNIT_THREADS, .chosen = true};
    picture->y = (struct axis){.title = memory_copy_string("moves per acquisition")};
    picture->one_scale = true;
    picture->panels_across = sheet->layout.nodes > 1 ? 2 : 1;

    struct group *groups = NEW(struct group, sheet->row_count + 1);
    size_t count = form_groups(sheet, groups);
    for (size_t i = 0; i < count; i++) {
        add_panel(picture, sheet, &groups[i], false);
        if (sheet->layout.nodes > 1)
            add_panel(picture, sheet, &groups[i], true);
    }
    free(groups);
    return picture;
}
