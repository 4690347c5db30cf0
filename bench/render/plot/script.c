#include "bench/render/plot/script.h"

#include "bench/base/resource.h"
#include "bench/render/plot/layout.h"
#include "bench/render/plot/statements.h"

#include <math.h>
#include <stdlib.h>

/* With fewer characters than this for each point, error bars and markers would run into each
 * other. */
#define DENSEST_MARKS 1.1
#define SPARSE_MARKS 7
#define MOST_NUDGED_POINTS 5
#define NUDGE 0.008
/* A panel narrower than this, in characters, gets finer lines and less text. */
#define SMALL_BOX 30
/* A panel narrower than TIGHT_BOX gets smaller type along its x axis, and TIGHT_DENSITY times as
 * much of that fits. */
#define TIGHT_BOX 36
#define TIGHT_DENSITY 1.25
/* The name of a divider needs this many characters of room beside the divider. */
#define RULE_NAME_WIDTH 1.9
/* The legend's line styles are numbered from here, after those of the series. */
#define KEY_STYLES 10000

struct script {
    const struct picture *picture;
    struct medium medium;
    struct layout layout;
    struct text *out;
};

static const char *const role_names[] = {"curve", "marks", "second", "ideal",
                                         "range", "shade", "ring"};

const char *picture_extension(enum picture_format format)
{
    static const char *const extensions[] = {"svg", "png", "pdf", "txt"};
    return extensions[format];
}

/* A terminal has no colours or shapes, so there each entry of the legend gets a letter. */
static char letter_of(const struct picture *picture, struct style style)
{
    if (picture->is_overview && picture->compares_designs)
        return style_design_letter(style);
    for (size_t i = 0; i < picture->key_count; i++) {
        struct style own = picture->keys[i].style;
        bool any_lock = own.marker == 0 && picture->keys[i].role == ROLE_CURVE;
        if (own.dash == style.dash &&
            (any_lock || (own.colour == style.colour && own.marker == style.marker)))
            return (char)(i % 52 < 26 ? 'A' + i % 26 : 'a' + i % 26);
    }
    return 'o';
}

static void write_style(const struct script *script, size_t number, struct style style,
                        size_t interval)
{
    static const char *const dashes[] = {"1",          "(7,5)",  "(2,4)",
                                         "(10,4,2,4)", "(16,8)", "(6,4,2,4,2,4)"};
    text_printf(script->out,
                "set style line %zu linecolor rgb '#%06x' linewidth line_width dashtype %s ",
                number, style.colour, dashes[style.dash % COUNT_OF(dashes)]);
    if (script->medium.format == FORMAT_TERMINAL)
        text_printf(script->out, "pointtype '%c'", letter_of(script->picture, style));
    else
        text_printf(script->out, "pointtype %d pointsize point_size",
                    style.marker ? (int)style.marker : -1);
    if (interval > 1)
        text_printf(script->out, " pointinterval %zu", interval);
    text_append(script->out, "\n");
}

static void write_frame(const struct script *script)
{
    const struct picture *picture = script->picture;
    const struct layout *layout = &script->layout;
    struct text *out = script->out;
    text_printf(out, "# Redraw with: gnuplot %s.gp\n\nname = '%s'\n", picture->name, picture->name);
    text_printf(out, "format = '%s'   # svg, png, pdf or txt\n",
                picture_extension(script->medium.format));
    bool small = layout->width < SMALL_BOX && layout->across > 1;
    text_printf(out, "line_width = %s; point_size = %s\n", small ? "1.3" : "1.6",
                small ? "0.5" : "0.7");
    text_append(out, "\n# Lengths are in characters across and lines down.\n");
    text_printf(out, "page_width = %.1f; page_height = %.1f; notes_top = %.1f\n", layout->columns,
                layout->rows, layout->notes_top);
    gp_strings(out, "heading", &layout->title);
    gp_strings(out, "subheading", &layout->subtitle);
    text_printf(out, "is_list = %d; ", picture->kind == PICTURE_NOTES);
    gp_strings(out, "note", &layout->notes);

    text_printf(out, "\n# The legend.\nkey_styles = %d; ", KEY_STYLES);
    gp_arrays(out, "key", layout->key_count, "key_name key_role key_letter key_x key_y");
    for (size_t i = 0; i < layout->key_count; i++) {
        gp_element(out, "key_name", i, layout->keys[i].name);
        text_printf(
            out,
            "; i = %zu; key_role[i] = '%s'; key_letter[i] = '%c'; key_x[i] = %g; key_y[i] = %g\n",
            i + 1, role_names[picture->keys[i].role], letter_of(picture, picture->keys[i].style),
            layout->keys[i].column, layout->keys[i].row);
        write_style(script, KEY_STYLES + i + 1, picture->keys[i].style, 1);
    }
}

/* Names too close to be told apart are thinned out evenly. */
static void write_names(struct text *out, const char *array, const struct strings *names,
                        double room_each)
{
    struct strings shown = {0};
    size_t stride = (size_t)ceil(1 / room_each);
    for (size_t i = 0; i < names->count; i++)
        strings_add(&shown, i % stride == 0 ? names->items[i] : "");
    gp_strings(out, array, &shown);
    strings_free(&shown);
}

static void write_axes(const struct script *script)
{
    const struct picture *picture = script->picture;
    const struct layout *layout = &script->layout;
    struct text *out = script->out;
    text_printf(out,
                "\n# The panels.\nacross = %zu; down = %zu; step_across = %g; step_down = %g\n",
                layout->across, layout->down, layout->step_across, layout->step_down);
    text_printf(out, "box_left = %g; box_top = %g; box_width = %.1f; box_height = %.1f\n",
                layout->left, layout->top, layout->width, layout->height);
    text_printf(out, "key_lines = %g\n", layout->key_lines);
    gp_set_string(out, "x_title", picture->x.title);
    gp_set_string(out, "y_title", picture->y.title);
    gp_set_string(out, "second_title", picture->second.title);
    const struct strings *columns = &picture->x.names;
    double widest =
        columns->count ? (double)layout_text_width(columns->items[columns->count - 1]) : 0;
    write_names(out, "column_name", columns,
                layout->width / (double)(columns->count + 1) / (widest + 1));
    write_names(out, "row_name", &layout->row_names,
                layout->height / fmax(1, (double)layout->row_names.count) / 0.8);

    bool tight = layout->width < TIGHT_BOX && script->medium.format != FORMAT_TERMINAL;
    struct scale x = scale_of(picture, SIDE_X, 0, picture->panel_count,
                              layout->width * (tight ? TIGHT_DENSITY : 1));
    text_printf(out, "x_font = ',%d'\n", tight ? 9 : 11);
    struct scale second = scale_of(picture, SIDE_SECOND, 0, picture->panel_count, layout->height);
    text_printf(out, "x_is_log = %d; x_span = %.9e\nx_axis = '", x.logarithmic,
                x.logarithmic ? x.high / x.low : x.high - x.low);
    gp_scale(out, "x", &x, true);
    text_append(out, "'\nsecond_axis = '");
    if (picture->second.title)
        gp_scale(out, picture->kind == PICTURE_HEAT ? "cb" : "y2", &second, true);
    text_append(out, "'\n");
    if (picture->kind == PICTURE_HEAT)
        text_printf(out, "least = %.9e; most = %.9e; dark_from = %.9e\n", second.low, second.high,
                    second.logarithmic ? sqrt(second.low * second.high)
                                       : (second.low + second.high) / 2);
}

/* Curves with few points move aside a little, so that their error bars do not hide each other. The
 * result is a share of the axis. */
static double nudge_of(const struct panel *panel, const struct series *series)
{
    size_t curves = 0, before = 0;
    for (const struct series *other = panel->series; other < panel->series + panel->series_count;
         other++) {
        curves += other->role == ROLE_CURVE;
        before += other->role == ROLE_CURVE && other < series;
    }
    if (series->role != ROLE_CURVE || series->point_count > MOST_NUDGED_POINTS ||
        !series_has_intervals(series))
        return 0;
    return ((double)before - (double)(curves - 1) / 2) * NUDGE;
}

static void write_series(const struct script *script, const struct panel *panel,
                         const struct series *series, size_t number)
{
    double room_each = script->layout.width / (double)series->point_count;
    bool dense = series->role != ROLE_MARKS && room_each < DENSEST_MARKS;
    const char *interval = series->role == ROLE_RANGE || !series_has_intervals(series) ? ""
                           : series->role == ROLE_MARKS                                ? "across"
                           : dense                                                     ? "band"
                                                                                       : "bars";
    text_printf(script->out, "s = %zu; role[s] = '%s'; interval[s] = '%s'; nudge[s] = %.4f; ",
                number, role_names[series->role], interval, nudge_of(panel, series));
    text_printf(script->out, "ringed[s] = %d; ", series_has_unsettled(series));
    write_style(script, number, series->style, dense ? (size_t)ceil(SPARSE_MARKS / room_each) : 1);
}

static void write_panels(const struct script *script)
{
    const struct picture *picture = script->picture;
    const struct layout *layout = &script->layout;
    struct text *out = script->out;
    size_t total = 0, number = 0;
    for (size_t p = 0; p < picture->panel_count; p++)
        total += picture->panels[p].series_count;
    text_append(out, "\n# Series are numbered as the blocks of the data file.\n");
    gp_arrays(out, "series", total, "role interval nudge ringed");
    gp_arrays(out, "panel", picture->panel_count,
              "panel_title y_axis shade_from first_series last_series");
    struct scale y = scale_of(picture, SIDE_Y, 0, picture->panel_count, layout->height);
    for (size_t p = 0; p < picture->panel_count; p++) {
        const struct panel *panel = &picture->panels[p];
        if (!layout->shared_y)
            y = scale_of(picture, SIDE_Y, p, 1, layout->height);
        text_printf(out,
                    "\np = %zu; first_series[p] = %zu; last_series[p] = %zu; shade_from[p] = %g\n",
                    p + 1, number + 1, number + panel->series_count,
                    isnan(panel->oversubscribed_from) ? 0 : panel->oversubscribed_from);
        text_append(out, "panel_title[p] = ");
        gp_string(out, layout->panel_titles.items[p]);
        text_append(out, "\ny_axis[p] = '");
        gp_scale(out, "y", &y, !layout->shared_y || p % layout->across == 0);
        text_append(out, "'\n");
        for (size_t s = 0; s < panel->series_count; s++)
            write_series(script, panel, &panel->series[s], ++number);
    }
}

/* Whether the curves leave more room above them than below, around `x`. */
static bool is_freer_above(const struct panel *panel, const struct scale *y, double x)
{
    double lowest = 1, highest = 0;
    for (size_t s = 0; s < panel->series_count; s++) {
        const struct series *series = &panel->series[s];
        for (size_t i = 1; series->role == ROLE_CURVE && i < series->point_count; i++) {
            const struct point *point = &series->points[i];
            if (point[-1].x.median <= x && x <= point->x.median && point_is_drawn(point - 1)) {
                lowest = fmin(lowest, scale_position(y, point[-1].y.median));
                highest = fmax(highest, scale_position(y, point[-1].y.median));
            }
        }
    }
    return 1 - highest > lowest;
}

/* Returns the side of a divider on which its name touches no other divider or name: 1 for the
 * right, -1 for the left, or 0 for neither. */
static int free_side(const struct panel *panel, const struct divider *divider,
                     const struct scale *x, double width)
{
    double at = scale_position(x, divider->at) * width, left = at, right = width - at;
    for (size_t i = 0; i < panel->divider_count; i++) {
        double gap = scale_position(x, panel->dividers[i].at) * width - at;
        right = gap > 0 ? fmin(right, gap) : right;
        left = gap < 0 ? fmin(left, -gap) : left;
    }
    return right >= RULE_NAME_WIDTH ? 1 : left >= 2 * RULE_NAME_WIDTH ? -1 : 0;
}

/* A note already names the dividers, so a chart labels them only in its first panel, and only if
 * that is large. */
static void write_rules(const struct script *script)
{
    const struct picture *picture = script->picture;
    const struct layout *layout = &script->layout;
    struct scale y =
        scale_of(picture, SIDE_Y, 0, layout->shared_y ? picture->panel_count : 1, layout->height);
    struct scale x = scale_of(picture, SIDE_X, 0, picture->panel_count, layout->width);
    size_t total = 0, number = 0;
    for (size_t p = 0; p < picture->panel_count; p++)
        total += picture->panels[p].divider_count;
    text_append(script->out, "\n# The boundaries of the topology.\n");
    gp_arrays(script->out, "rule", total, "rule_panel rule_at rule_name rule_high rule_side");
    for (size_t p = 0; p < picture->panel_count; p++) {
        const struct panel *panel = &picture->panels[p];
        for (size_t i = 0; i < panel->divider_count; i++) {
            const struct divider *divider = &panel->dividers[i];
            int side =
                p == 0 && !picture->is_overview ? free_side(panel, divider, &x, layout->width) : 0;
            bool named =
                picture->kind == PICTURE_HEAT || (side && layout->width >= SMALL_BOX &&
                                                  (i == 0 || divider[-1].name != divider->name));
            text_printf(script->out,
                        "r = %zu; rule_panel[r] = %zu; rule_at[r] = %.9g; rule_name[r] = '%s'; "
                        "rule_high[r] = %d; rule_side[r] = %d\n",
                        ++number, p + 1, divider->at, named ? divider->name : "",
                        is_freer_above(panel, &y, divider->at), side);
        }
    }
}

static void write_cell_texts(const struct script *script)
{
    const struct picture *picture = script->picture;
    double column_width = script->layout.width / (double)picture->x.names.count;
    bool terminal = script->medium.format == FORMAT_TERMINAL;
    struct strings texts = {0};
    for (size_t i = 0; i < picture->tile_count; i++) {
        const struct tile *tile = &picture->tiles[i];
        double room = column_width * (double)tile->columns * (terminal ? 1 : 1.2) - 0.5;
        strings_add(&texts, (double)layout_text_width(tile->text) <= room    ? tile->text
                            : (double)layout_text_width(tile->brief) <= room ? tile->brief
                                                                             : "");
    }
    text_append(script->out, "\n# In the order of the data file.\n");
    gp_strings(script->out, "cell_text", &texts);
    strings_free(&texts);
}

static void write_tags(const struct script *script)
{
    struct tags tags = tags_of(script->picture, &script->layout);
    text_append(script->out, "\n# Names beside points.\n");
    gp_arrays(script->out, "tag", tags.count,
              "tag_text tag_panel tag_x tag_y tag_left mark_x mark_y");
    for (size_t i = 0; i < tags.count; i++) {
        const struct tag *tag = &tags.items[i];
        gp_element(script->out, "tag_text", i, tag->text);
        text_printf(script->out,
                    "; i = %zu; tag_panel[i] = %zu; tag_x[i] = %.2f; tag_y[i] = %.2f; "
                    "tag_left[i] = %d; mark_x[i] = %.2f; mark_y[i] = %.2f\n",
                    i + 1, tag->panel + 1, tag->column, tag->row, tag->leftwards, tag->mark_column,
                    tag->mark_row);
    }
    free(tags.items);
}

static void append_template(struct text *out, const char *path)
{
    text_printf(out, "\n%s", resource_text(path));
}

void script_write(const struct picture *picture, struct medium medium, struct text *out)
{
    static const char *const templates[] = {[PICTURE_CHART] = "plots/chart.gp",
                                            [PICTURE_WINNERS] = "plots/winners.gp",
                                            [PICTURE_HEAT] = "plots/heat.gp",
                                            [PICTURE_NOTES] = "plots/notes.gp"};
    struct script script = {
        picture, medium, layout_of(picture, medium.widest, medium.format == FORMAT_TERMINAL), out};
    text_append(out, "set encoding utf8\n");
    write_frame(&script);
    if (picture->kind != PICTURE_NOTES) {
        write_axes(&script);
        write_panels(&script);
        write_rules(&script);
    }
    if (picture->kind == PICTURE_CHART)
        write_tags(&script);
    if (picture->kind == PICTURE_WINNERS)
        write_cell_texts(&script);
    append_template(out, "plots/frame.gp");
    if (picture->kind != PICTURE_NOTES)
        append_template(out, "plots/axes.gp");
    append_template(out, templates[picture->kind]);
    layout_free(&script.layout);
}
