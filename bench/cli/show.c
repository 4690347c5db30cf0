#include "bench/render/show.h"

#include "bench/analysis/compare/matches.h"
#include "bench/cli/inputs.h"
#include "bench/cli/output.h"
#include "bench/render/exports.h"
#include "bench/render/labels.h"
#include "bench/render/overview.h"

static bool print_overview(const struct invocation *invocation, const struct results *results,
                           struct error *error)
{
    struct cases cases = cases_of(results);
    struct ranking locks = ranking_of_locks(cases, metric_throughput);
    struct overview overview = overview_of(results, cases, &locks);
    struct table_style style = output_style(invocation);
    struct text out = {0};
    bool has_panels =
        overview.panel_count > 0 || FAIL(error, "there is no overview: " OVERVIEW_NEEDS);
    if (has_panels && format_is(invocation, "json"))
        output_json(overview_to_json(&overview));
    else
        overview_render(&overview, &style, &out);
    output_text(&out);
    overview_free(&overview);
    ranking_free(&locks);
    cases_free(&cases);
    return has_panels;
}

static void render(const struct invocation *invocation, const struct results *results,
                   struct text *out)
{
    bool trials = option_value(invocation, OPTION_TRIALS) != NULL;
    struct table_style style = output_style(invocation);
    if (format_is(invocation, "json"))
        export_json(results, trials, out);
    else if (format_is(invocation, "csv"))
        export_csv(results, trials, out);
    else if (format_is(invocation, "gbench"))
        export_gbench(results, out);
    else if (format_is(invocation, "bencher"))
        export_bencher(results, out);
    else
        show_tables(results, option_value(invocation, OPTION_DETAILS) != NULL, &style, out);
}

/* These formats have no way to say that a case failed. */
static void warn_of_omissions(const struct invocation *invocation, const struct results *results)
{
    bool gbench = format_is(invocation, "gbench");
    if (!gbench && !format_is(invocation, "bencher"))
        return;
    size_t failed = results_failures(results), empty = 0, unsettled = 0;
    for (size_t i = 0; i < results->case_count; i++) {
        empty += gbench ? summary_empty_trials(&results->cases[i]) : 0;
        unsettled += case_is_unsettled(&results->cases[i]);
    }
    if (unsettled > 0)
        output_warning("%zu case%s " UNSETTLED_MEANS, unsettled, unsettled == 1 ? " is" : "s are");
    if (failed > 0)
        output_warning("left out %zu failed case%s", failed, PLURAL(failed));
    if (empty > 0)
        output_warning("left out %zu trial%s without an operation", empty, PLURAL(empty));
}

static bool check_options(const struct invocation *invocation, struct error *error)
{
    if (option_value(invocation, OPTION_OVERVIEW))
        return ((format_is(invocation, "table") || format_is(invocation, "markdown") ||
                 format_is(invocation, "json")) ||
                FAIL(error, "--overview needs --format table, markdown or json")) &&
               (!option_value(invocation, OPTION_TRIALS) ||
                FAIL(error, "--overview has no trials to give"));
    return !option_value(invocation, OPTION_TRIALS) || format_is(invocation, "csv") ||
           format_is(invocation, "json") || format_is(invocation, "gbench") ||
           FAIL(error, "--trials needs --format csv or --format json");
}

static int execute(const struct invocation *invocation, struct error *error)
{
    struct results results = {0};
    bool read = check_options(invocation, error) &&
                inputs_results(invocation, invocation->operands.items, invocation->operands.count,
                               &results, error);
    if (read && option_value(invocation, OPTION_OVERVIEW)) {
        read = print_overview(invocation, &results, error);
    } else if (read) {
        struct text out = {0};
        render(invocation, &results, &out);
        output_text(&out);
        warn_of_omissions(invocation, &results);
    }
    results_free(&results);
    return read ? EXIT_FINE : EXIT_BAD_INPUT;
}

const struct command show_command = {
    .name = "show",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "print results as tables, or export them",
    .description = "Prints the median throughput of each case in the result files. A case with at "
                   "least 6 trials also gets a 95% interval, which says how sure that median is. "
                   "With --format, the figures can be exported to other tools.",
    .formats = (const char *const[]){"table", "json", "csv", "markdown", "gbench", "bencher", NULL},
    .examples = (const char *const[]){"lockscale show results.json",
                                      "lockscale show results.json --overview",
                                      "lockscale show results.json --workload counter --details",
                                      "lockscale show results.json --format csv --trials", NULL},
    .execute = execute,
};
