#include "bench/base/limits.h"
#include "bench/base/units.h"
#include "bench/cli/inputs.h"
#include "bench/cli/output.h"
#include "bench/render/fits.h"

#include <stdlib.h>

static bool read_projections(const struct invocation *invocation, struct projections *projections,
                             struct error *error)
{
    struct strings items = inputs_list(invocation, OPTION_PROJECT);
    bool valid = true;
    for (size_t i = 0; valid && i < items.count; i++) {
        uint64_t threads = 0;
        valid = parse_count(items.items[i], 1, MAX_FILE_THREADS, &threads, error) ||
                FAIL_IN(error, "--project");
        *APPEND(projections->threads, projections->count) = (unsigned)threads;
    }
    strings_free(&items);
    return valid;
}

static int execute(const struct invocation *invocation, struct error *error)
{
    struct results results = {0};
    struct projections projections = {0};
    bool read = read_projections(invocation, &projections, error) &&
                inputs_results(invocation, invocation->operands.items, invocation->operands.count,
                               &results, error);
    if (read && format_is(invocation, "json")) {
        output_json(fits_to_json(&results, projections));
    } else if (read) {
        struct table_style style = output_style(invocation);
        struct text out = {0};
        fits_render(&results, projections, &style, &out);
        output_text(&out);
    }
    free(projections.threads);
    results_free(&results);
    return read ? EXIT_FINE : EXIT_BAD_INPUT;
}

const struct command fit_command = {
    .name = "fit",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "fit the Universal Scalability Law to each scaling curve",
    .description =
        "Fits the Universal Scalability Law to each curve of throughput against threads, and says "
        "how well the law describes it. The law has two costs: contention makes the curve level "
        "off, and coherency makes it fall. From them it predicts the thread count at which "
        "throughput peaks. A curve needs at least five thread counts at which each thread had a "
        "CPU. `lockscale plot` draws the fitted curves.",
    .formats = (const char *const[]){"table", "json", "markdown", NULL},
    .examples =
        (const char *const[]){"lockscale fit results.json",
                              "lockscale fit results.json --lock mcs --project 128,256", NULL},
    .execute = execute,
};
