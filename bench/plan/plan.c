/* Settles what flags and suite mean together, group by group. */
#include "bench/plan/plan.h"

#include "bench/base/limits.h"
#include "bench/machine/clock.h"
#include "bench/machine/counters.h"
#include "bench/plan/expand.h"

#include <math.h>
#include <stdlib.h>

#define DEFAULT_LOCKS "pthread-mutex,futex,two-phase,ttas,ticket,mcs"
#define DEFAULT_SHARED_LOCKS                                                                       \
    "pthread-rwlock,rw-readers-first,rw-writers-first,rw-phase-fair,rw-bravo"
#define DEFAULT_BUDGET_NS (300 * NS_PER_SECOND)

static const struct selection nothing;

static bool choose_listed_locks(const struct catalog *catalog, const char *list,
                                struct lock_choices *locks, struct error *error)
{
    struct strings patterns = {0};
    strings_split(&patterns, list, ',');
    bool valid = catalog_choose(catalog, &patterns, locks, error);
    strings_free(&patterns);
    return valid;
}

static bool choose_default_locks(const struct catalog *catalog, struct plan_group *group,
                                 struct error *error)
{
    return choose_listed_locks(catalog, DEFAULT_LOCKS, &group->locks, error) &&
           choose_listed_locks(catalog, DEFAULT_SHARED_LOCKS, &group->shared_locks, error);
}

static bool choose_locks_of(const struct selection *source, enum key key,
                            const struct catalog *catalog, struct lock_choices *locks,
                            struct error *error)
{
    struct strings patterns = {0};
    for (size_t i = 0; i < source->of[key].count; i++)
        if (key == KEY_LOCK || catalog_has(catalog, source->of[key].items[i].text))
            strings_add(&patterns, source->of[key].items[i].text);
    bool valid = catalog_choose(catalog, &patterns, locks, error);
    strings_free(&patterns);
    return valid || selection_blame(source, key, error);
}

/* A plug-in is loaded to be measured, so its locks join those that nobody chose by name. */
static bool add_plugin_locks(const struct catalog *catalog, struct lock_choices *locks,
                             struct error *error)
{
    for (size_t i = 0; i < catalog->count; i++) {
        const struct ls_lock_ops *ops = catalog->locks[i];
        bool unwanted = ls_find(ops->name) || ops->flags & LS_UNSAFE;
        for (size_t j = 0; j < locks->count; j++)
            unwanted = unwanted || locks->items[j].ops == ops;
        if (!unwanted && !choose_listed_locks(catalog, ops->name, locks, error))
            return false;
    }
    return true;
}

static void narrow_locks(struct lock_choices *locks, const struct items *patterns)
{
    size_t kept = 0;
    for (size_t i = 0; i < locks->count; i++) {
        bool wanted = false;
        for (size_t j = 0; j < patterns->count; j++)
            wanted = wanted || lock_is_in_set(locks->items[i].ops, patterns->items[j].text);
        if (wanted)
            locks->items[kept++] = locks->items[i];
    }
    locks->count = kept;
}

/* Flags replace the locks of a suite, unless its cases are bugs that go with their locks. */
static bool choose_locks(const struct layers *layers, bool flags_narrow,
                         const struct catalog *catalog, struct plan_group *group,
                         struct error *error)
{
    struct lock_choices *locks = &group->locks;
    const struct selection *flags = layers->of[LAYER_FLAGS];
    const struct selection *source = layers_either(layers, flags_narrow ? LAYER_GROUP : LAYER_FLAGS,
                                                   KEY_LOCK, KEY_OPTIONAL_LOCK);
    bool named = selection_has(source, KEY_LOCK) || selection_has(source, KEY_OPTIONAL_LOCK);
    if (!(named || choose_default_locks(catalog, group, error)) ||
        !choose_locks_of(source, KEY_LOCK, catalog, locks, error) ||
        !choose_locks_of(source, KEY_OPTIONAL_LOCK, catalog, locks, error))
        return false;
    if (!selection_has(flags, KEY_LOCK))
        return flags_narrow || (add_plugin_locks(catalog, locks, error) &&
                                (named || add_plugin_locks(catalog, &group->shared_locks, error)));
    if (flags_narrow) {
        narrow_locks(locks, &flags->of[KEY_LOCK]);
        narrow_locks(&group->shared_locks, &flags->of[KEY_LOCK]);
    }
    return true;
}

/* What planning gathers over all groups. */
struct survey {
    struct subjects offered; /* by the suite */
    struct subjects chosen;  /* of those, by the flags */
};

static void add_subjects(struct subjects *into, const struct subjects *from)
{
    for (size_t i = 0; i < from->count; i++)
        subjects_add(into, from->items[i]);
}

static bool choose_subjects(const struct layers *layers, bool has_suite, struct subjects *subjects,
                            struct survey *survey, struct error *error)
{
    enum layer first = has_suite ? LAYER_GROUP : LAYER_FLAGS;
    if (!subjects_choose(subjects, layers_either(layers, first, KEY_WORKLOAD, KEY_WORKLOAD),
                         layers_either(layers, first, KEY_DESIGN, KEY_DESIGN), error) ||
        !subjects_check_parameters(subjects, layers->of[LAYER_GROUP], error))
        return false;
    add_subjects(&survey->offered, subjects);
    subjects_narrow(subjects, layers->of[LAYER_FLAGS]);
    add_subjects(&survey->chosen, subjects);
    return true;
}

static bool plan_groups(struct expansion *expansion, const struct suite *suite,
                        const struct selection *flags, const struct catalog *catalog,
                        struct survey *survey, struct error *error)
{
    struct plan *plan = expansion->plan;
    bool valid = true;
    expansion->attempted = 0;
    for (size_t i = 0; valid && i < plan->group_count; i++) {
        struct layers layers = {
            {flags, suite ? &suite->groups[i] : &nothing, suite ? &suite->defaults : &nothing}};
        struct plan_group *group = &plan->groups[i];
        struct subjects subjects = {0};
        valid = choose_subjects(&layers, suite != NULL, &subjects, survey, error);
        if (valid && expansion->counting && subjects.count > 0)
            valid = choose_locks(&layers, plan->expect_failure, catalog, group, error) &&
                    seatings_choose(&group->seatings, &layers, expansion->topology, error);
        valid = valid && expand_group(expansion, &layers, &subjects, group, error);
        free(subjects.items);
    }
    return valid;
}

/* Names on the command line must exist even where they only narrow a suite. */
static bool check_flags(const struct selection *flags, const struct catalog *catalog,
                        struct error *error)
{
    struct subjects subjects = {0};
    struct lock_choices locks = {0};
    bool valid = selection_check(flags, error) && subjects_choose(&subjects, flags, flags, error) &&
                 choose_locks_of(flags, KEY_LOCK, catalog, &locks, error);
    free(subjects.items);
    free(locks.items);
    return valid;
}

static bool check_survey(struct plan *plan, const struct suite *suite,
                         const struct selection *flags, const struct survey *survey,
                         struct error *error)
{
    if (suite && !subjects_check_parameters(&survey->offered, &suite->defaults, error))
        return false;
    if (suite && plan->case_count == 0)
        return FAIL(error, "the flags leave no case of the suite %s; `lockscale plan` lists them",
                    suite->name);
    if (!subjects_check_parameters(&survey->chosen, flags, error))
        return false;
    for (size_t i = 0; i < flags->of[KEY_SET].count; i++) {
        const char *name = flags->of[KEY_SET].items[i].parameter;
        char *warning = text_format("none of the chosen designs reads the parameter '%s'", name);
        if (!subjects_read(&survey->chosen, name) && !strings_contain(&plan->warnings, warning))
            strings_add(&plan->warnings, warning);
        free(warning);
    }
    return true;
}

void plan_imply_budget(struct plan *plan)
{
    if (plan->budget_is_implied)
        plan->budget_ns =
            (uint64_t)fmax(DEFAULT_BUDGET_NS, fmin(plan_rounds_ns(plan, 4 * DEFAULT_ROUNDS), 4e18));
}

static void settle_run(struct plan *plan, const struct suite *suite, const struct selection *flags,
                       const struct topology *topology)
{
    /* Rounds or a precision on the command line replace the suite's, and its budget with them. */
    bool own_length = selection_has(flags, KEY_ROUNDS) || selection_has(flags, KEY_PRECISION);
    struct layers all = {{flags, &nothing, suite ? &suite->defaults : &nothing}};
    struct layers length = {{flags, &nothing, own_length ? &nothing : all.of[LAYER_SUITE]}};
    const struct items *precision = &layers_with(&length, KEY_PRECISION)->of[KEY_PRECISION];
    plan->precision = precision->count ? precision->items[0].factor : 0;
    plan->rounds = (unsigned)layers_number(&length, KEY_ROUNDS,
                                           precision->count ? MAX_ROUNDS : DEFAULT_ROUNDS);
    plan->budget_ns = layers_number(&length, KEY_BUDGET, 0);
    plan->budget_is_implied = precision->count && !plan->budget_ns;
    plan->cluster =
        cluster_resolve((enum cluster)layers_number(&all, KEY_CLUSTER, CLUSTER_AUTO), topology);
    plan->counts_events = topology->is_this_machine && counters_exist();
    plan->memory = (enum shared_memory)layers_number(&all, KEY_MEMORY, MEMORY_LOCAL);
    plan->has_seed = selection_has(layers_with(&all, KEY_SEED), KEY_SEED);
    plan->seed = layers_number(&all, KEY_SEED, 0);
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
    bool valid = check_flags(flags, catalog, error) &&
                 choose_listed_locks(catalog, "none", &plan->no_lock, error) &&
                 plan_groups(&expansion, suite, flags, catalog, &survey, error);
    expansion.counting = false;
    valid = valid && plan_groups(&expansion, suite, flags, catalog, &survey, error) &&
            check_survey(plan, suite, flags, &survey, error);
    plan_imply_budget(plan);
    json_decref(expansion.cases);
    free(survey.offered.items);
    free(survey.chosen.items);
    return valid;
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->group_count; i++) {
        free(plan->groups[i].locks.items);
        free(plan->groups[i].shared_locks.items);
        seatings_free(&plan->groups[i].seatings);
    }
    free(plan->groups);
    free(plan->no_lock.items);
    free(plan->cases);
    strings_free(&plan->warnings);
    *plan = (struct plan){0};
}
