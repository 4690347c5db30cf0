#include "bench/cli/planning.h"

#include "bench/analysis/blocks.h"
#include "bench/base/limits.h"
#include "bench/base/names.h"
#include "bench/cli/inputs.h"
#include "bench/cli/output.h"
#include "bench/program/executable.h"

#include <string.h>

static bool parse_shard(struct planning *planning, const char *text, struct error *error)
{
    struct strings sides = {0};
    strings_split(&sides, text, '/');
    uint64_t index = 0, count = 0;
    bool valid = (sides.count == 2 || FAIL(error, "'%s' is not of the form I/N", text)) &&
                 parse_count(sides.items[1], 1, MAX_RUNS, &count, error) &&
                 parse_count(sides.items[0], 1, count, &index, error);
    strings_free(&sides);
    planning->shard_index = (unsigned)index;
    planning->shard_count = (unsigned)count;
    return valid || FAIL_IN(error, "--shard");
}

/* Flags that only say how to measure, such as --rounds, go with the quick suite. */
static const char *suite_name(const struct invocation *invocation, const struct selection *flags)
{
    if (invocation->operands.count)
        return invocation->operands.items[0];
    if (invocation->program.count)
        return flags->program.command.count ? NULL : invocation->program.items[0];
    bool names_cases = selection_has(flags, KEY_WORKLOAD) || selection_has(flags, KEY_DESIGN) ||
                       selection_has(flags, KEY_LOCK);
    return names_cases ? NULL : "quick";
}

/* The word after -- may name a suite too. A suite whose name starts with a dash has to stand
 * there. */
static bool is_suite(const char *word)
{
    struct strings names = suite_names();
    bool is_named = false;
    for (size_t i = 0; i < names.count; i++)
        is_named |= name_equal(word, names.items[i]);
    strings_free(&names);
    const char *ending = strrchr(word, '.');
    return is_named || (ending && name_equal(ending, ".json")) || executable_is_data(word);
}

static bool read_program(const struct invocation *invocation, struct program *program,
                         struct error *error)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (options[id].destination == TO_PROGRAM && option_value(invocation, id) &&
            !program_set(program, options[id].key,
                         options[id].value ? option_value(invocation, id) : "true", error))
            return FAIL_IN(error, "--%s", options[id].name);
    const struct strings *words = &invocation->program;
    if (words->count && invocation->operands.count)
        return FAIL(error, "give a suite ('%.200s') or a program after --, not both",
                    invocation->operands.items[0]);
    for (size_t i = 0; i < words->count && (words->count > 1 || !is_suite(words->items[0])); i++)
        strings_add(&program->command, words->items[i]);
    return true;
}

bool planning_load(struct planning *planning, const struct invocation *invocation,
                   struct error *error)
{
    if (!inputs_selection(invocation, &planning->flags, error) ||
        !read_program(invocation, &planning->flags.program, error))
        return false;
    const char *shard = option_value(invocation, OPTION_SHARD);
    const char *suite = suite_name(invocation, &planning->flags);
    return (!shard || parse_shard(planning, shard, error)) &&
           (!suite || suite_load(&planning->suite, suite, error)) &&
           inputs_catalog(invocation, &planning->catalog, error) &&
           topology_load(&planning->topology, option_value(invocation, OPTION_TOPOLOGY), error);
}

static void note_if_nothing_runs(struct planning *planning)
{
    const struct plan *plan = &planning->plan;
    for (size_t i = 0; i < plan->case_count; i++)
        if (!plan->cases[i].skip_reason)
            return;
    const struct plan_case *first = plan->cases;
    if (plan->case_count == 0)
        error_set(&planning->nothing_runs, "nothing can be measured: no lock is left to run");
    else
        error_set(&planning->nothing_runs,
                  "nothing can be measured: every case is skipped, such as %s/%s under %s: %s",
                  first->workload->name, first->design->name, first->lock->name,
                  first->skip_reason);
}

static void warn_of_convoys(const struct plan *plan)
{
    const struct plan_case *longest = NULL;
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        if (!planned->skip_reason && planned->ops_per_thread && plan_case_convoys(planned) &&
            (!longest || plan_trial_ns(planned) > plan_trial_ns(longest)))
            longest = planned;
    }
    if (longest)
        output_warning("with %u threads on %u CPU%s, %s waits a time slice for most turns, so one "
                       "trial of --ops %s may take %s; leave out --ops, or set a --budget",
                       longest->layout.threads, longest->layout.cpu_count,
                       PLURAL(longest->layout.cpu_count), longest->lock->name,
                       label_number((double)longest->ops_per_thread).text,
                       label_duration(plan_trial_ns(longest)).text);
}

static void note_caveats(struct plan *plan, const struct topology *topology)
{
    for (const struct plan_case *at = plan->cases; at && at < plan->cases + plan->case_count;
         at++) {
        if (at->skip_reason || !at->design->caveat)
            continue;
        struct setup setup = plan_case_setup(at, topology);
        const char *caveat = at->design->caveat(&setup);
        char *warning =
            caveat ? text_format("%s/%s: %s", at->workload->name, at->design->name, caveat) : NULL;
        if (warning && !strings_contain(&plan->warnings, warning))
            strings_add(&plan->warnings, warning);
        free(warning);
    }
}

bool planning_can_measure(const struct planning *planning, struct error *error)
{
    return !planning->nothing_runs.message[0] || FAIL(error, "%s", planning->nothing_runs.message);
}

bool planning_build(struct planning *planning, struct error *error)
{
    struct plan *plan = &planning->plan;
    if (!plan_build(plan, planning->suite.name ? &planning->suite : NULL, &planning->flags,
                    &planning->catalog, &planning->topology, error))
        return false;
    note_caveats(plan, &planning->topology);
    for (size_t i = 0; i < plan->warnings.count; i++)
        output_warning("%s", plan->warnings.items[i]);
    note_if_nothing_runs(planning);
    blocks_number(plan);
    if (planning->shard_count)
        plan_shard(plan, planning->shard_index, planning->shard_count);
    warn_of_convoys(plan);
    if (plan->case_count == 0 && planning->shard_count)
        output_warning("this shard is empty: cases to be compared stay together, which leaves %u "
                       "for %u shards",
                       plan->block_count, planning->shard_count);
    return true;
}

void planning_free(struct planning *planning)
{
    plan_free(&planning->plan);
    if (planning->topology.hwloc)
        topology_free(&planning->topology);
    catalog_free(&planning->catalog);
    suite_free(&planning->suite);
    selection_free(&planning->flags);
}

void planning_describe(const struct planning *planning, struct text *out)
{
    const struct plan *plan = &planning->plan;
    size_t skipped = 0;
    bool fixed_work = false;
    for (size_t i = 0; i < plan->case_count; i++) {
        skipped += plan->cases[i].skip_reason != NULL;
        fixed_work = fixed_work || plan->cases[i].ops_per_thread;
    }
    text_printf(out, "%s case%s", label_count((double)plan->case_count).text,
                PLURAL(plan->case_count));
    if (skipped)
        text_printf(out, " (%s skipped)", label_count((double)skipped).text);
    if (plan->precision > 0)
        text_printf(out, ", rounds until ±%g%%", plan->precision * 100);
    else
        text_printf(out, ", %u round%s", plan->rounds, PLURAL(plan->rounds));
    if (plan_has_programs(plan)) {
        text_append(out, "; a program's trial is one execution, however long that takes");
        return;
    }
    text_printf(out, ", %s %s%s", plan->precision > 0 || plan->expect_failure ? "at most" : "about",
                label_duration(plan_expected_ns(plan)).text,
                fixed_work ? " (a guess: fixed work takes as long as it takes)" : "");
}
