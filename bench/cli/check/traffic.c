#include "bench/cli/check/parts.h"

#include "bench/base/file.h"
#include "bench/cli/inputs.h"
#include "bench/cli/output.h"
#include "bench/machine/placement.h"
#include "bench/plan/selection.h"
#include "bench/plugin/plugin.h"
#include "bench/render/plot/draw.h"
#include "bench/render/plot/gnuplot.h"
#include "bench/render/traffic.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static bool format_of(const char *path, enum picture_format *format, struct error *error)
{
    const char *ending = strrchr(path, '.');
    for (*format = FORMAT_SVG; ending && *format <= FORMAT_PDF; ++*format)
        if (strcasecmp(ending + 1, picture_extension(*format)) == 0)
            return true;
    return FAIL(error, "-o names the picture, so '%s' must end in .svg, .png or .pdf", path);
}

/* Checks, before anything is counted, that gnuplot can draw the format and the folder is there. */
static bool can_draw(const char *path, struct error *error)
{
    enum picture_format format;
    char *copy = text_format("%s", path);
    int cause = access(dirname(copy), W_OK) == 0 ? 0 : errno;
    free(copy);
    return format_of(path, &format, error) &&
           (!cause || FAIL(error, "cannot write %s: %s", path, strerror(cause))) &&
           gnuplot_check(format, error);
}

static bool draw_sheet(const struct traffic_sheet *sheet, const char *path, struct error *error)
{
    struct medium medium = {0};
    struct gallery gallery = {0};
    struct text drawing = {0};
    bool drawn = format_of(path, &medium.format, error) &&
                 draw_into_text(traffic_picture(sheet, &gallery), medium, &drawing, error) &&
                 file_replace(path, drawing.data, drawing.length, error);
    text_free(&drawing);
    gallery_free(&gallery);
    return drawn;
}

#define DEFAULT_TOPOLOGY "package:2 numa:1 core:128 pu:1"

static void lay_out(const struct topology *topology, struct traffic_layout *layout)
{
    struct cpu_order order = placement_order(topology, PLACEMENT_SCATTER);
    *layout = (struct traffic_layout){
        .threads = order.count < TRAFFIC_MAX_THREADS ? order.count : TRAFFIC_MAX_THREADS,
        .cpus = topology->cpu_count,
        .nodes = topology->node_count,
        .packages = topology->package_count};
    for (unsigned i = 0; i < layout->threads; i++) {
        const struct cpu *cpu = topology_cpu(topology, order.items[i]);
        layout->places[i] = (struct traffic_cpu){cpu->core, cpu->node, cpu->package};
    }
    free(order.items);
}

static bool mark_threads(bool *wanted, const struct item *item, const struct traffic_layout *layout,
                         struct error *error)
{
    if (item->word) {
        for (unsigned threads = 2; threads < layout->threads; threads *= 2)
            wanted[threads] = true;
        return wanted[layout->threads] = true;
    }
    uint64_t first = item->factor > 0 ? item_scaled_threads(item, layout->cpus) : item->number;
    uint64_t last = item->factor > 0 ? first : item->last;
    if (last > TRAFFIC_MAX_THREADS)
        return FAIL(error, "--threads: '%s' is more than the %d that can be simulated", item->text,
                    TRAFFIC_MAX_THREADS);
    if (last > layout->threads)
        return FAIL(error,
                    "--threads: '%s' is more than the %u CPUs of --topology, and each "
                    "simulated thread needs one",
                    item->text, layout->cpus);
    for (uint64_t threads = first; threads <= last; threads++)
        wanted[threads] = true;
    return true;
}

static bool choose_threads(const struct invocation *invocation, struct traffic_sheet *sheet,
                           struct error *error)
{
    bool wanted[TRAFFIC_MAX_THREADS + 1] = {false}, ok = true;
    struct selection flags = {0};
    const struct strings *values = &invocation->options[OPTION_CHECK_THREADS];
    for (size_t i = 0; ok && i < (values->count ? values->count : 1); i++)
        ok = selection_add(&flags, KEY_THREADS, values->count ? values->items[i] : "auto", error);
    for (size_t i = 0; ok && i < flags.of[KEY_THREADS].count; i++)
        ok = mark_threads(wanted, &flags.of[KEY_THREADS].items[i], &sheet->layout, error);
    selection_free(&flags);
    for (unsigned threads = 1; threads <= TRAFFIC_MAX_THREADS; threads++)
        if (wanted[threads])
            sheet->threads[sheet->columns++] = threads;
    return ok;
}

static bool prepare(const struct invocation *invocation, struct traffic_sheet *sheet,
                    struct error *error)
{
    const char *description = option_value(invocation, OPTION_TOPOLOGY);
    const char *picture = option_value(invocation, OPTION_OUTPUT);
    struct topology topology;
    if (!topology_load(&topology, description ? description : DEFAULT_TOPOLOGY, error))
        return false;
    lay_out(&topology, &sheet->layout);
    topology_free(&topology);
    return choose_threads(invocation, sheet, error) && (!picture || can_draw(picture, error));
}

/* Stops at the first thread count that it cannot count. */
static void count_lock(const struct lock_choice *lock, const struct check_effort *effort,
                       const struct traffic_sheet *sheet, struct traffic_row *row)
{
    struct check_subject subject = plugin_subject(lock);
    struct traffic_layout layout = sheet->layout;
    *row = (struct traffic_row){lock->name, lock->ops->family,
                                .sleeps = lock->ops->waiting == LS_SLEEPS ||
                                          lock->ops->waiting == LS_SPINS_THEN_SLEEPS};
    if (lock->ops->flags & LS_BROKEN)
        row->finding = (struct check_finding){CHECK_SKIPPED, .detail = "it is broken on purpose"};
    while (row->finding.status == CHECK_OK && row->count < sheet->columns) {
        layout.threads = sheet->threads[row->count];
        if (lock->ops->max_threads && layout.threads > lock->ops->max_threads) {
            row->finding.status = CHECK_SKIPPED;
            snprintf(row->finding.detail, sizeof row->finding.detail, "it takes at most %u threads",
                     lock->ops->max_threads);
            return;
        }
        traffic_count(&subject, &layout, effort, &row->finding, &row->cells[row->count]);
        row->count += row->finding.status == CHECK_OK;
    }
    if (check_is_failure(row->finding.status))
        row->count = 0; /* a wrong lock gets no figure */
}

static bool count_all(const struct invocation *invocation, const struct lock_choices *locks,
                      const struct check_effort *effort, struct traffic_sheet *sheet,
                      struct error *error)
{
    bool counted = false;
    for (size_t i = 0; i < locks->count; i++) {
        struct traffic_row *row = &sheet->rows[sheet->row_count++];
        count_lock(&locks->items[i], effort, sheet, row);
        if (row->finding.status == CHECK_UNABLE)
            return FAIL(error, "counting %s: %s", row->lock, row->finding.detail);
        counted |= row->count || check_is_failure(row->finding.status);
        if (locks->count > 1 && !option_value(invocation, OPTION_QUIET))
            output_note("[%zu/%zu] %s", i + 1, locks->count, row->lock);
    }
    return counted || FAIL(error, "nothing can be counted; %s is not explored: %s",
                           sheet->rows[0].lock, sheet->rows[0].finding.detail);
}

static int show(const struct invocation *invocation, const struct traffic_sheet *sheet,
                struct error *error)
{
    if (format_is(invocation, "json")) {
        output_json(traffic_json(sheet));
    } else {
        struct text out = {0};
        struct table_style style = output_style(invocation);
        traffic_render(sheet, &style, &out);
        output_text(&out);
    }
    bool failed = false, has_figures = false;
    for (size_t i = 0; i < sheet->row_count; i++) {
        failed |= check_is_failure(sheet->rows[i].finding.status);
        has_figures |= sheet->rows[i].count > 0;
    }
    const char *picture = option_value(invocation, OPTION_OUTPUT);
    if (picture && has_figures && !draw_sheet(sheet, picture, error))
        return EXIT_BAD_INPUT;
    return failed ? EXIT_FOUND_FAULT : EXIT_FINE;
}

int check_traffic(const struct invocation *invocation, const struct lock_choices *locks,
                  const struct check_effort *effort, struct error *error)
{
    struct traffic_sheet sheet = {.rows = NEW(struct traffic_row, locks->count)};
    int status = EXIT_BAD_INPUT;
    if (prepare(invocation, &sheet, error) && count_all(invocation, locks, effort, &sheet, error))
        status = show(invocation, &sheet, error);
    free(sheet.rows);
    return status;
}
