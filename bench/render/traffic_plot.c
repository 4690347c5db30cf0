/* A row of two panels for each group of locks: all moves, and those that cross between nodes. All
 * panels have the same logarithmic axes. */
#include "bench/render/traffic.h"

#include "bench/base/file.h"
#include "bench/render/plot/gnuplot.h"
#include "bench/render/plot/statements.h"
#include "bench/render/plot/style.h"

#include <errno.h>
#include <libgen.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* In pixels. */
enum { PANEL_WIDTH = 420, KEY_WIDTH = 240, ROW_HEIGHT = 300, HEADING_HEIGHT = 80 };
/* Where the axis ends, and smaller counts are drawn. */
#define LEAST_MOVES 0.01

struct group {
    const struct traffic_row *rows[STYLE_COLOURS];
    size_t count;
};

static bool format_of(const char *path, enum picture_format *format, struct error *error)
{
    const char *ending = strrchr(path, '.');
    for (*format = FORMAT_SVG; ending && *format <= FORMAT_PDF; ++*format)
        if (strcasecmp(ending + 1, picture_extension(*format)) == 0)
            return true;
    return FAIL(error, "-o names the picture, so '%s' must end in .svg, .png or .pdf", path);
}

bool traffic_can_plot(const char *path, struct error *error)
{
    enum picture_format format;
    char *copy = text_format("%s", path);
    int cause = access(dirname(copy), W_OK) == 0 ? 0 : errno;
    free(copy);
    return format_of(path, &format, error) &&
           (!cause || FAIL(error, "cannot write %s: %s", path, strerror(cause))) &&
           gnuplot_check(format, error);
}

/* Families stay together where they fit. Returns how many groups there are. */
static size_t form_groups(const struct traffic_sheet *sheet, struct group *groups)
{
    size_t count = 1;
    const struct traffic_row *end = sheet->rows + sheet->row_count;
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

static void write_axes(const struct traffic_sheet *sheet, struct text *out)
{
    double least = 1, most = 10;
    for (const struct traffic_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++)
        for (const struct traffic *cell = row->cells; cell < row->cells + row->count; cell++) {
            least = fmin(least, sheet->layout.nodes > 1 ? cell->remote_moves : cell->moves);
            most = fmax(most, cell->moves);
        }
    text_printf(out, "set logscale x 2\nset xrange [%u / 1.2:%u * 1.2]\n", sheet->threads[0],
                sheet->threads[sheet->columns - 1]);
    text_printf(out, "set logscale y 10\nset yrange [%g / 1.3:%g * 1.3]\n",
                fmax(least, LEAST_MOVES), most);
    text_append(out, "set format xy '%g'\nset border 3 linecolor rgb '#777777'\n"
                     "set tics nomirror out scale 0.5 textcolor rgb '#333333'\n"
                     "unset mxtics\nunset mytics\nset xlabel 'threads'\n"
                     "set grid ytics linetype 1 linecolor rgb '#e5e5e5'\n");
    if (sheet->threads[sheet->columns - 1] < 2 * sheet->threads[0])
        text_printf(out, "set xtics add (%u, %u)\n", sheet->threads[0],
                    sheet->threads[sheet->columns - 1]);
}

static void write_curves(const struct traffic_sheet *sheet, const struct group *group, bool remote,
                         struct text *out)
{
    for (size_t i = 0; i < group->count; i++) {
        struct style style = style_numbered(i);
        size_t hogged = 0;
        for (size_t at = 0; at < group->rows[i]->count; at++)
            hogged += traffic_is_hogged(sheet, group->rows[i], at);
        text_printf(out,
                    "%s '-' with linespoints linewidth 2 dashtype %s linecolor rgb '#%06x' "
                    "pointtype %u pointsize 0.8 title ",
                    i ? "," : "plot", 2 * hogged > group->rows[i]->count ? "(6,5)" : "1",
                    style.colour, style.marker);
        gp_string(out, group->rows[i]->lock);
    }
    for (size_t i = 0; i < group->count; i++) {
        const struct traffic_row *row = group->rows[i];
        for (size_t at = 0; at < row->count; at++)
            text_printf(
                out, "\n%u %g", sheet->threads[at],
                fmax(remote ? row->cells[at].remote_moves : row->cells[at].moves, LEAST_MOVES));
        text_append(out, "\ne");
    }
    text_append(out, "\n");
}

static void write_terminal(enum picture_format format, double width, double height,
                           struct text *out)
{
    if (format == FORMAT_PDF)
        text_printf(out, "set terminal pdfcairo size %gin,%gin font 'sans,12'", width / 96,
                    height / 96);
    else
        text_printf(out, "set terminal %s size %g,%g font 'sans,%d'",
                    format == FORMAT_SVG ? "svg" : "pngcairo", width, height,
                    format == FORMAT_SVG ? 13 : 10);
    text_append(out, " noenhanced background '#ffffff'\nset encoding utf8\nset output 'picture'\n");
}

static void write_script(const struct traffic_sheet *sheet, enum picture_format format,
                         struct text *out)
{
    struct group *groups = NEW(struct group, sheet->row_count + 1);
    size_t count = form_groups(sheet, groups);
    unsigned panels = sheet->layout.nodes > 1 ? 2 : 1;
    double width = panels * PANEL_WIDTH + KEY_WIDTH;
    double height = HEADING_HEIGHT + (double)count * ROW_HEIGHT;
    write_terminal(format, width, height, out);
    write_axes(sheet, out);
    char *machine = traffic_machine(sheet);
    text_printf(out,
                "set multiplot\nset label 1 'Simulated cache-line moves per acquisition' "
                "at screen %g, %g font ',14'\n",
                20 / width, 1 - 20 / height);
    text_printf(out,
                "set label 2 \"Counts in a model, not times; %s; those below %g are drawn at "
                "it.\\nDashed: the last holder mostly took the lock straight back.\" "
                "at screen %g, %g\n",
                machine, LEAST_MOVES, 20 / width, 1 - 43 / height);
    free(machine);
    for (size_t i = 0; i < count; i++)
        for (unsigned panel = 0; panel < panels; panel++) {
            double left = panel * PANEL_WIDTH,
                   top = height - HEADING_HEIGHT - (double)i * ROW_HEIGHT;
            text_printf(out,
                        "set lmargin at screen %g\nset rmargin at screen %g\n"
                        "set tmargin at screen %g\nset bmargin at screen %g\nset title '%s'\n",
                        (left + 60) / width, (left + PANEL_WIDTH - 10) / width, (top - 35) / height,
                        (top - ROW_HEIGHT + 55) / height,
                        panel ? "moves between nodes" : "all moves");
            if (panel + 1 < panels)
                text_append(out, "unset key\n");
            else
                text_printf(out, "set key at screen %g, %g left top Left reverse samplen 2\n",
                            (left + PANEL_WIDTH) / width, (top - 35) / height);
            write_curves(sheet, &groups[i], panel == 1, out);
            text_append(out, "unset label\n");
        }
    text_append(out, "unset multiplot\n");
    free(groups);
}

bool traffic_plot(const struct traffic_sheet *sheet, const char *path, struct error *error)
{
    enum picture_format format;
    if (!format_of(path, &format, error))
        return false;
    /* gnuplot never sees the user's name for the file, and the picture replaces it in one step. */
    char *folder = text_format("%s.XXXXXX", path);
    bool ok = mkdtemp(folder) || FAIL(error, "cannot write %s: %s", path, strerror(errno));
    char *script_path = text_format("%s/script", folder);
    char *picture = text_format("%s/picture", folder);
    if (ok) {
        struct text script = {0};
        write_script(sheet, format, &script);
        ok = file_replace(script_path, script.data, script.length, error) &&
             gnuplot_run(folder, "script", error) &&
             (rename(picture, path) == 0 ||
              FAIL(error, "cannot write %s: %s", path, strerror(errno)));
        text_free(&script);
        remove(script_path);
        remove(picture);
        remove(folder);
    }
    free(picture);
    free(script_path);
    free(folder);
    return ok;
}
