/* Settles what flags and suite mean together, group by group. */
#include "bench/plan/plan.h"

#include "bench/base/limits.h"
#include "bench/machine/clock.h"
#include "bench/machine/counters.h"
#include "bench/plan/expand.h"
#include "bench/plan/group_locks.h"
#include "bench/plan/program_groups.h"

#include <math.h>
#include <stdlib.h>

#define DEFAULT_BUDGET_NS (300 * NS_PER_SECOND)

static const struct selection nothing;

/* What planning gathers over all groups. */
struct survey {
    struct design_choices offered; /* the designs that the suite has */
    struct design_choices chosen;  /* those of them that the flags keep */
};

static void add_designs(struct design_choices *into, const struct design_choices *from)
{
    for (size_t i = 0; i < from->count; i++)
        design_choices_add(into, from->items[i]);
}

static bool choose_designs(const struct layers *layers, bool has_suite,
                           struct design_choices *design_choices, struct survey *survey,
                           struct error *error)
{
    enum layer first = has_suite ? LAYER_GROUP : LAYER_FLAGS;
    if (!design_choices_choose(design_choices,
                               layers_either(layers, first, KEY_WORKLOAD, KEY_WORKLOAD),
                               layers_either(layers, first, KEY_DESIGN, KEY_DESIGN), error) ||
        !design_choices_check_parameters(design_choices, layers->of[LAYER_GROUP], error))
        return false;
    add_designs(&survey->offered, design_choices);
    design_choices_narrow(design_choices, layers->of[LAYER_FLAGS]);
    add_designs(&survey->chosen, design_choices);
    return true;
}

static struct layers layers_of(const struct suite *suite, const struct selection *flags,
                               size_t group)
{
    return (struct layers){
        {flags, suite ? &suite->groups[group] : &nothing, suite ? &suite->defaults : &nothing}};
}

/* What a plan is built from. */
struct sources {
    const struct suite *suite;
    const struct selection *flags;
    struct design_flags design_flags;
    const struct catalog *catalog;
};

static bool plan_designs(struct expansion *expansion, const struct sources *sources, size_t index,
                         struct survey *survey, struct error *error)
{
    struct layers layers = layers_of(sources->suite, &sources->design_flags.selection, index);
    struct plan_group *group = &expansion->plan->groups[index];
    struct design_choices design_choices = {0};
    bool valid = choose_designs(&layers, sources->suite != NULL, &design_choices, survey, error);
    if (sources->design_flags.leave_none)
        design_choices.count = 0;
    if (valid && expansion->counting && design_choices.count > 0)
        valid = choose_design_locks(&layers, expansion->plan->expect_failure, sources->catalog,
                                    group, error) &&
                thread_layouts_choose(&group->layouts, &layers, expansion->topology, error);
    valid = valid && expand_group(expansion, &layers, &design_choices, group, error);
    free(design_choices.items);
    return valid;
}

static bool plan_program(struct expansion *expansion, const struct sources *sources, size_t index,
                         struct error *error)
{
    struct layers layers = layers_of(sources->suite, sources->flags, index);
    struct plan_group *group = &expansion->plan->groups[index];
    if (!program_group_is_wanted(group, sources->flags))
        return true;
    unsigned clusters = cluster_count(expansion->plan->cluster, expansion->topology);
    return (!expansion->counting ||
            (choose_program_locks(&layers, clusters, sources->catalog, group, error) &&
             program_group_lay_out(group, &layers, expansion->topology, error))) &&
           expand_program(expansion, &layers, group, error);
}

static bool plan_groups(struct expansion *expansion, const struct sources *sources,
                        struct survey *survey, struct error *error)
{
    const struct plan *plan = expansion->plan;
    bool valid = true;
    expansion->attempted = 0;
    for (size_t i = 0; valid && i < plan->group_count; i++)
        valid = plan_group_is_program(&plan->groups[i])
                    ? plan_program(expansion, sources, i, error)
                    : plan_designs(expansion, sources, i, survey, error);
    return valid;
}

static bool find_programs(struct plan *plan, const struct suite *suite,
                          const struct selection *flags, struct error *error)
{
    for (size_t i = 0; i < plan->group_count; i++) {
        struct layers layers = layers_of(suite, flags, i);
        if (!program_group_resolve(plan, i, &layers, error))
            return false;
    }
    return program_groups_finish(plan, flags, error);
}

/* Names on the command line must exist even where they only narrow a suite. */
static bool check_flags(const struct selection *flags, const struct catalog *catalog,
                        struct error *error)
{
    struct design_choices design_choices = {0};
    struct lock_choices locks = {0};
    bool valid = selection_check(flags, error) &&
                 design_choices_choose(&design_choices, flags, flags, error) &&
                 choose_locks_of(flags, KEY_LOCK, catalog, &locks, error);
    free(design_choices.items);
    free(locks.items);
    return valid;
}

static bool check_survey(struct plan *plan, const struct suite *suite,
                         const struct selection *flags, const struct survey *survey,
                         struct error *error)
{
    if (suite && !design_choices_check_parameters(&survey->offered, &suite->defaults, error))
        return false;
    if (suite && plan->case_count == 0)
        return FAIL(error, "the flags leave no case of the suite %s; `lockscale plan` lists them",
                    suite->name);
    if (!design_choices_check_parameters(&survey->chosen, flags, error))
        return false;
    for (size_t i = 0; i < flags->of[KEY_SET].count; i++) {
        const char *name = flags->of[KEY_SET].items[i].parameter;
        char *warning = text_format("none of the chosen designs reads the parameter '%s'", name);
        if (!design_choices_read(&survey->chosen, name) &&
            !strings_contain(&plan->warnings, warning))
            strings_add(&plan->warnings, warning);
        free(warning);
    }
    return true;
}

void plan_imply_budget(struct plan *plan)
{
    if (plan->budget_is_implied)
        plan->budget_ns =
            (uint64_t)fmax(DEFAULT_BUDGET_NS,
                           fmin(plan_rounds_ns(plan, 4 * (unsigned)key_default(KEY_ROUNDS)), 4e18));
}

static void settle_run(struct plan *plan, const struct suite *suite, const struct selection *flags,
                       const struct topology *topology)
{
    /* --rounds or --precision on the command line replaces the suite's rounds, precision and
     * budget. */
    bool own_length = selection_has(flags, KEY_ROUNDS) || selection_has(flags, KEY_PRECISION);
    struct layers all = {{flags, &nothing, suite ? &suite->defaults : &nothing}};
    struct layers length = {{flags, &nothing, own_length ? &nothing : all.of[LAYER_SUITE]}};
    const struct items *precision = &layers_with(&length, KEY_PRECISION)->of[KEY_PRECISION];
    plan->precision = precision->count ? precision->items[0].factor : 0;
    plan->rounds = (unsigned)(precision->count ? layers_number_or(&length, KEY_ROUNDS, MAX_ROUNDS)
                                               : layers_number(&length, KEY_ROUNDS));
    plan->budget_ns = layers_number(&length, KEY_BUDGET);
    plan->budget_is_implied = precision->count && !plan->budget_ns;
    plan->cluster = cluster_resolve((enum cluster)layers_number(&all, KEY_CLUSTER), topology);
    plan->counts_events = topology->is_this_machine && counters_exist();
    plan->memory = (enum shared_memory)layers_number(&all, KEY_MEMORY);
    plan->has_seed = selection_has(layers_with(&all, KEY_SEED), KEY_SEED);
    plan->seed = layers_number(&all, KEY_SEED);
}

bool plan_build(struct plan *plan, const struct suite *suite, const struct selection *flags,
                const struct catalog *catalog, const struct topology *topology, struct error *error)
{
    plan->expect_failure = suite && suite->expect_failure;
    plan->group_count = suite ? suite->group_count : 1;
    plan->groups = NEW(struct plan_group, plan->group_count);
    settle_run(plan, suite, flags, topology);
    struct expansion expansion = {
        .plan = plan, .topology = topology, .cases = json_object(), .counting = true};
    struct survey survey = {0};
    bool valid = find_programs(plan, suite, flags, error);
    struct sources sources = {suite, flags, design_flags_of(flags, plan), catalog};
    valid = valid && check_flags(&sources.design_flags.selection, catalog, error) &&
            choose_listed_locks(catalog, "none", &plan->no_lock, error) &&
            plan_groups(&expansion, &sources, &survey, error);
    expansion.counting = false;
    valid = valid && plan_groups(&expansion, &sources, &survey, error) &&
            check_survey(plan, suite, flags, &survey, error);
    design_flags_free(&sources.design_flags);
    plan_imply_budget(plan);
    json_decref(expansion.cases);
    free(survey.offered.items);
    free(survey.chosen.items);
    return valid;
}

bool plan_has_programs(const struct plan *plan)
{
    for (size_t i = 0; i < plan->case_count; i++)
        if (plan->cases[i].program)
            return true;
    return false;
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->group_count; i++) {
        free(plan->groups[i].locks.items);
        free(plan->groups[i].shared_locks.items);
        free(plan->groups[i].roomy_locks.items);
        free(plan->groups[i].rwlocks.items);
        free(plan->groups[i].entry);
        thread_layouts_free(&plan->groups[i].layouts);
    }
    free(plan->groups);
    free(plan->no_lock.items);
    free(plan->cases);
    strings_free(&plan->warnings);
    *plan = (struct plan){0};
}
