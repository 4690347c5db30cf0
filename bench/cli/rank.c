#include "bench/cli/inputs.h"
#include "bench/cli/output.h"
#include "bench/render/scoreboard.h"

#include <math.h>
#include <stdint.h>

static bool read_metric(const struct invocation *invocation, const struct metric **metric,
                        struct error *error)
{
    const char *typed = option_value(invocation, OPTION_BY);
    *metric = metric_throughput;
    return !typed || metric_choose(typed, metric, error) || FAIL_IN(error, "--by");
}

static bool check_measured(const struct results *results, const struct metric *metric,
                           struct error *error)
{
    for (size_t i = 0; i < results->case_count; i++)
        if (!isnan(
                metric_estimate(metric_for(metric, &results->cases[i]), &results->cases[i]).median))
            return true;
    return metric == metric_throughput ||
           FAIL(error, "--by %s: no case has its %s%s", metric->by, metric->label,
                metric->group == OF_WAITS       ? "; run --latency measures it"
                : metric->group == OF_RESPONSES ? "; run --rate measures it"
                                                : "");
}

static void print(const struct invocation *invocation, const struct scoreboard *board)
{
    if (format_is(invocation, "json")) {
        output_json(scoreboard_to_json(board));
        return;
    }
    struct table_style style = output_style(invocation);
    struct text out = {0};
    scoreboard_render(board, option_value(invocation, OPTION_DETAILS) != NULL, &style, &out);
    if (board->locks.count < 2 && board->design_count == 0)
        paragraph_render("Nothing to rank: no two safe locks, or designs, did the same work. "
                         "`lockscale show` has the figures.",
                         0, &style, &out);
    output_text(&out);
}

static int execute(const struct invocation *invocation, struct error *error)
{
    struct results results = {0};
    const struct metric *metric;
    bool read = read_metric(invocation, &metric, error) &&
                inputs_results(invocation, invocation->operands.items, invocation->operands.count,
                               &results, error) &&
                check_measured(&results, metric, error);
    if (read) {
        struct scoreboard board = scoreboard_of(&results, metric);
        print(invocation, &board);
        scoreboard_free(&board);
    }
    results_free(&results);
    return read ? EXIT_FINE : EXIT_BAD_INPUT;
}

const struct command rank_command = {
    .name = "rank",
    .operands = "FILE... [options]",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "say which lock and which design to use",
    .description =
        "Ranks the locks and the designs in result files, and advises which to use.\nCases that "
        "differ only in their lock form a cell. In each cell, a lock's throughput is divided by "
        "that of the fastest lock. The lock's score is the geometric mean of these fractions, so 1 "
        "means fastest everywhere and 0.5 means half as fast on average. Designs are scored in the "
        "same way.\nCells with more threads than CPUs get a separate score. Scores within 5% of "
        "each other share a place. A change from pthread-mutex, or from a program's own locks, is "
        "advised only if another lock is shown to be faster.",
    .formats = table_formats,
    .examples = (const char *const[]){"lockscale rank results.json",
                                      "lockscale rank results.json --workload hash --threads 8-64",
                                      "lockscale rank results.json --by p99 --details", NULL},
    .execute = execute,
};
