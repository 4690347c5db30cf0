#include "bench/render/compare.h"

#include "bench/base/units.h"
#include "bench/cli/inputs.h"
#include "bench/cli/output.h"
#include "bench/store/filter.h"

static bool read_gate(const struct invocation *invocation, struct gate *gate, struct error *error)
{
    *gate = (struct gate){.enabled = option_value(invocation, OPTION_FAIL_IF_SLOWER) != NULL,
                          .tolerance = invocation->numbers[OPTION_FAIL_IF_SLOWER],
                          .drift = invocation->numbers[OPTION_DRIFT]};
    return gate->tolerance < 1 ||
           FAIL(error, "--fail-if-slower: no case can lose more than 100%% of its throughput; "
                       "half the speed is 50%%");
}

static int gate_status(const struct gate *gate, const struct results *results,
                       struct matches matches)
{
    bool fault = matches_tally(matches).regressions > 0 || results_failures(results) > 0;
    return gate->enabled && fault ? EXIT_FOUND_FAULT : EXIT_FINE;
}

static bool spare(struct selection *flags, enum key key, const char *name, struct error *error)
{
    return !selection_has(flags, key) || selection_add(flags, key, name, error);
}

/* --lock and --design choose what is compared, and must not take the baseline away. */
static bool filter_around(const struct invocation *invocation, const struct baseline *baseline,
                          struct results *results, struct error *error)
{
    const struct result_case *example = baseline->example;
    bool lock = baseline->parts & CASE_LOCK || case_takes_no_lock(example);
    bool design = baseline->parts & CASE_DESIGN;
    struct selection flags = {0};
    bool valid = inputs_selection(invocation, &flags, error) &&
                 (!lock || spare(&flags, KEY_LOCK, example->lock, error)) &&
                 (!design || spare(&flags, KEY_DESIGN, example->design, error)) &&
                 results_filter(results, &flags, error);
    selection_free(&flags);
    return valid;
}

static const char *baseline_name(const struct invocation *invocation, const struct results *results)
{
    const char *typed = option_value(invocation, OPTION_BASELINE);
    return typed ? typed : baseline_default(results);
}

static bool read_with_baseline(const struct invocation *invocation, struct results *results,
                               struct baseline *baseline, struct error *error)
{
    struct invocation unfiltered = *invocation;
    unfiltered.options[OPTION_LOCK] = unfiltered.options[OPTION_DESIGN] = (struct strings){0};
    if (!inputs_results(&unfiltered, invocation->operands.items, 1, results, error))
        return false;
    const char *name = baseline_name(invocation, results);
    /* Filtering moves the cases, so the baseline is found a second time. */
    return (name || FAIL(error, "one file needs --baseline LOCK or DESIGN; or name two files")) &&
           baseline_find(results, name, baseline, error) &&
           filter_around(invocation, baseline, results, error) &&
           baseline_find(results, name, baseline, error);
}

static int print_against_baseline(const struct invocation *invocation,
                                  const struct against_baseline *against_baseline,
                                  const struct gate *gate, struct error *error)
{
    if (against_baseline->matches.count == 0 && results_failures(against_baseline->results) == 0) {
        error_set(error,
                  "nothing to compare: no other case was measured under the same conditions "
                  "as '%.100s'",
                  baseline_name(invocation, against_baseline->results));
        return EXIT_BAD_INPUT;
    }
    if (format_is(invocation, "json")) {
        output_json(against_baseline_to_json(against_baseline, gate));
    } else {
        struct table_style style = output_style(invocation);
        struct text out = {0};
        against_baseline_render(against_baseline, gate, &style, &out);
        output_text(&out);
    }
    return gate_status(gate, against_baseline->results, against_baseline->matches);
}

static int compare_within(const struct invocation *invocation, const struct gate *gate,
                          struct error *error)
{
    struct results results = {0};
    struct baseline baseline;
    int status = EXIT_BAD_INPUT;
    if (read_with_baseline(invocation, &results, &baseline, error)) {
        struct against_baseline against_baseline = against_baseline_of(&results, baseline, gate);
        status = print_against_baseline(invocation, &against_baseline, gate, error);
        against_baseline_free(&against_baseline);
    }
    results_free(&results);
    return status;
}

static bool read_side(const struct invocation *invocation, size_t side, struct results *results,
                      struct error *error)
{
    char *const *path = &invocation->operands.items[side];
    return inputs_results(invocation, path, 1, results, error) &&
           (results->origin_count == 1 ||
            FAIL(error, "%s holds several data sets; compare the files that it was merged from",
                 *path));
}

static int print_changes(const struct invocation *invocation, const struct changes *changes,
                         const struct gate *gate, struct error *error)
{
    if (changes->matches.count == 0 && changes->failed.count == 0) {
        error_set(error, "nothing to compare: %s and %s have no measured case in common",
                  invocation->operands.items[0], invocation->operands.items[1]);
        return EXIT_BAD_INPUT;
    }
    if (format_is(invocation, "json")) {
        output_json(changes_to_json(changes, gate));
    } else {
        struct table_style style = output_style(invocation);
        struct text out = {0};
        changes_render(changes, gate, &style, &out);
        output_text(&out);
    }
    return gate_status(gate, changes->after, changes->matches);
}

static int compare_between(const struct invocation *invocation, const struct gate *gate,
                           struct error *error)
{
    struct results before = {0}, after = {0};
    int status = EXIT_BAD_INPUT;
    if (read_side(invocation, 0, &before, error) && read_side(invocation, 1, &after, error)) {
        struct changes changes = changes_between(&before, &after, gate);
        status = print_changes(invocation, &changes, gate, error);
        changes_free(&changes);
    }
    results_free(&before);
    results_free(&after);
    return status;
}

static int execute(const struct invocation *invocation, struct error *error)
{
    struct gate gate;
    bool within = invocation->operands.count == 1;
    if (!within && option_value(invocation, OPTION_BASELINE)) {
        error_set(error, "--baseline compares within one file, but two were named");
        return EXIT_BAD_INPUT;
    }
    if (!read_gate(invocation, &gate, error))
        return EXIT_BAD_INPUT;
    return within ? compare_within(invocation, &gate, error)
                  : compare_between(invocation, &gate, error);
}

const struct command compare_command = {
    .name = "compare",
    .operands = "FILE [NEW]",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "compare designs or locks with a baseline, or one run with another",
    .description = "Says which differences are larger than the noise. With one file, it compares "
                   "each case with the --baseline, using trials from the same rounds. For a "
                   "program, the default baseline is the untouched program. With two files, it "
                   "compares each case of NEW with the same case of FILE, and allows for a change "
                   "in the machine's speed between the runs.\nEach ratio has an interval, if there "
                   "were enough rounds. The intervals are made wide enough that all of them hold "
                   "at once with 95% confidence, so selecting fewer cases makes them narrower.",
    .formats = (const char *const[]){"table", "json", "markdown", NULL},
    .examples =
        (const char *const[]){"lockscale compare results.json --baseline single",
                              "lockscale compare results.json --baseline pthread-mutex",
                              "lockscale compare old.json new.json --fail-if-slower 5%", NULL},
    .execute = execute,
};
