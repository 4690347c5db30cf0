#include "bench/store/merge.h"
#include "bench/cli/destination.h"
#include "bench/cli/inputs.h"
#include "bench/cli/output.h"

#include <string.h>

static bool claim(struct destination *destination, const struct invocation *invocation,
                  struct error *error)
{
    const char *path = option_value(invocation, OPTION_OUTPUT);
    if (!path)
        return FAIL(error, "merge needs -o FILE");
    if (strcmp(path, "-") == 0)
        return true;
    return destination_claim_new(destination, path, option_value(invocation, OPTION_FORCE), error);
}

static int execute(const struct invocation *invocation, struct error *error)
{
    const struct strings *paths = &invocation->operands;
    struct destination destination = {0};
    struct results results = {0};
    struct strings notes = {0};
    bool merged = claim(&destination, invocation, error) &&
                  inputs_results(invocation, paths->items, paths->count, &results, error) &&
                  results_merge(&results, option_value(invocation, OPTION_SAME_MACHINE) != NULL,
                                &notes, error) &&
                  destination_write(&destination, &results, error);
    for (size_t i = 0; merged && i < notes.count; i++)
        output_warning("%s", notes.items[i]);
    if (merged && destination.path)
        output_note("Wrote %s: %zu cases of %zu runs, in %u data set%s.", destination.path,
                    results.case_count, results.run_count, results.origin_count,
                    PLURAL(results.origin_count));
    else if (merged)
        print_results_json(&results);
    strings_free(&notes);
    results_free(&results);
    destination_release(&destination);
    return merged ? EXIT_FINE : EXIT_BAD_INPUT;
}

const struct command merge_command = {
    .name = "merge",
    .operands = "FILE... -o FILE [options]",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "join result files, such as the parts of a run split with --shard",
    .description = "Joins result files into one. The parts of a run that was split with --shard "
                   "become one data set if they come from the same machine. Results from different "
                   "machines, and repeated runs of the same cases, stay separate data sets with "
                   "their own labels, and are never averaged.",
    .examples = (const char *const[]){"lockscale merge shard-*.json -o campaign.json", NULL},
    .writes = "JSON",
    .execute = execute,
};
