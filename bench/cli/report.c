#include "bench/base/file.h"
#include "bench/cli/inputs.h"
#include "bench/cli/output.h"
#include "bench/profile/file.h"
#include "bench/render/report/page.h"

static bool check_output(const char *path, const struct strings *inputs, struct error *error)
{
    if (!path)
        return FAIL(error, "report needs a file for its page: -o PAGE.html");
    for (size_t i = 0; i < inputs->count; i++)
        if (file_same(path, inputs->items[i]))
            return FAIL(error, "the page would replace the result file %s", path);
    return true;
}

static bool write_page(const struct results *results, const char *path, struct error *error)
{
    struct text page = {0};
    struct error no_plots;
    bool has_plots = page_append(results, &page, &no_plots);
    bool written = file_replace(path, text_string(&page), page.length, error);
    if (written && !has_plots)
        output_warning("the page has no plots: %s", no_plots.message);
    if (written)
        output_note("wrote %s", path);
    text_free(&page);
    return written;
}

static bool write_profile_page(const struct strings *inputs, const char *path, struct error *error)
{
    struct profile profile = {0};
    struct text page = {0};
    bool written = (inputs->count == 1 || FAIL(error, "a profile gets a page of its own")) &&
                   profile_read_file(&profile, inputs->items[0], error);
    if (written)
        page_append_profile(&profile, inputs->items[0], &page);
    written = written && file_replace(path, page.data, page.length, error);
    if (written)
        output_note("wrote %s", path);
    text_free(&page);
    profile_free(&profile);
    return written;
}

static int execute(const struct invocation *invocation, struct error *error)
{
    const char *path = option_value(invocation, OPTION_OUTPUT);
    const struct strings *inputs = &invocation->operands;
    struct results results = {0};
    bool done = check_output(path, inputs, error) &&
                (inputs_results(invocation, inputs->items, inputs->count, &results, error)
                     ? write_page(&results, path, error)
                     : results.met_profile && write_profile_page(inputs, path, error));
    results_free(&results);
    return done ? EXIT_FINE : EXIT_BAD_INPUT;
}

const struct command report_command = {
    .name = "report",
    .operands = "FILE... -o PAGE.html",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "write result files, or a profile, as one HTML page",
    .description = "Writes result files as one HTML page that needs no network and no other file. "
                   "The page opens with the overview, which says how each design scales. Then come "
                   "the ranking of the locks, the plots, tables that you can sort and filter, a "
                   "description of the machine, and the command that repeats the run. Given a "
                   "saved profile, it writes that as a page instead.",
    .examples =
        (const char *const[]){"lockscale report results.json -o report.html",
                              "lockscale report old.json new.json --workload hash -o hash.html",
                              NULL},
    .writes = "HTML",
    .execute = execute,
};
