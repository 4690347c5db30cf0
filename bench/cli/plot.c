#include "bench/base/file.h"
#include "bench/cli/inputs.h"
#include "bench/cli/output.h"
#include "bench/render/plot/choose.h"
#include "bench/render/plot/draw.h"
#include "bench/render/plot/gnuplot.h"

#include <stdlib.h>
#include <string.h>

#define WIDTH_OFF_A_TERMINAL 100

/* Indexed by enum picture_format. */
static const char *const formats[] = {"svg", "png", "pdf", "terminal", NULL};

static struct medium medium_of(const struct invocation *invocation)
{
    struct medium medium = {0};
    while (!format_is(invocation, formats[medium.format]))
        medium.format++;
    if (medium.format == FORMAT_TERMINAL) {
        unsigned width = output_style(invocation).width;
        medium.widest = width ? width : WIDTH_OFF_A_TERMINAL;
    }
    return medium;
}

/* gnuplot pads every line with spaces. */
static void append_trimmed(struct text *out, const char *drawing)
{
    while (*drawing) {
        size_t length = strcspn(drawing, "\n"), kept = length;
        while (kept > 0 && drawing[kept - 1] == ' ')
            kept--;
        text_printf(out, "%.*s\n", (int)kept, drawing);
        drawing += length + (drawing[length] != '\0');
    }
}

/* Prints the picture if it is for the terminal, and otherwise its path. */
static bool draw(const struct picture *picture, struct medium medium, const char *folder,
                 struct error *error)
{
    struct text out = {0};
    bool drawn = !folder || draw_into_folder(picture, medium, folder, error);
    if (drawn && medium.format == FORMAT_TERMINAL) {
        struct text drawing = {0};
        drawn = draw_into_text(picture, medium, &drawing, error);
        append_trimmed(&out, text_string(&drawing));
        text_free(&drawing);
    } else if (drawn) {
        char *path = draw_path(folder, picture, picture_extension(medium.format));
        text_printf(&out, "%s\n", path);
        free(path);
    }
    output_text(&out);
    return drawn;
}

static bool draw_all(const struct invocation *invocation, const struct results *results,
                     struct error *error)
{
    const char *folder = option_value(invocation, OPTION_OUTPUT);
    struct medium medium = medium_of(invocation);
    struct gallery gallery = choose_pictures(results);
    char *left_out = option_value(invocation, OPTION_DETAILS) ? NULL : choose_fewer(&gallery);
    bool drawn = (gallery.count > 0 ||
                  FAIL(error, "nothing to draw: every case was skipped or has no trial")) &&
                 gnuplot_check(medium.format, error) &&
                 (!folder || file_make_folder(folder, error));
    for (size_t i = 0; drawn && i < gallery.count; i++)
        drawn = draw(&gallery.pictures[i], medium, folder, error);
    if (drawn && left_out)
        output_note("--details draws %s", left_out);
    free(left_out);
    gallery_free(&gallery);
    return drawn;
}

static int execute(const struct invocation *invocation, struct error *error)
{
    if (!option_value(invocation, OPTION_OUTPUT) && !format_is(invocation, "terminal")) {
        error_set(error, "plot needs a folder for its pictures: -o DIR");
        return EXIT_BAD_INPUT;
    }
    struct results results = {0};
    bool done = inputs_results(invocation, invocation->operands.items, invocation->operands.count,
                               &results, error) &&
                draw_all(invocation, &results, error);
    results_free(&results);
    return done ? EXIT_FINE : EXIT_BAD_INPUT;
}

const struct command plot_command = {
    .name = "plot",
    .operands = "FILE... -o DIR",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "draw overview.svg and the other scaling plots from result files",
    .description =
        "Draws scaling plots from result files. The first picture is the overview, which shows the "
        "throughput of each workload's designs against the number of threads. Which other pictures "
        "are drawn depends on what was measured. Several files are drawn together in the same "
        "pictures. Beside each picture it writes the data and a gnuplot script, which you can edit "
        "and run to draw the picture again.",
    .formats = formats,
    .examples =
        (const char *const[]){
            "lockscale plot results.json -o plots",
            "lockscale plot old.json new.json --lock mcs,ticket --format pdf -o figures",
            "lockscale plot results.json --workload counter --format terminal", NULL},
    .execute = execute,
};
