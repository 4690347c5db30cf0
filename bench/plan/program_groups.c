#include "bench/plan/program_groups.h"

#include "bench/base/names.h"
#include "bench/plan/design_choices.h"
#include "bench/plan/group_locks.h"

#include <stdlib.h>
#include <string.h>

static const enum key narrowing_keys[] = {KEY_WORKLOAD, KEY_DESIGN, KEY_LOCK};

static bool names_designs(const struct selection *selection)
{
    return selection_has(selection, KEY_WORKLOAD) || selection_has(selection, KEY_DESIGN);
}

/* Refuses keys that only designs take, if they stand in the same selection as the program. In an
 * outer selection they are meant for a suite's designs. */
static bool check_no_design_keys(const struct selection *source, struct error *error)
{
    static const enum key keys[] = {KEY_WORKLOAD, KEY_DESIGN, KEY_INSIDE,   KEY_OUTSIDE,
                                    KEY_SET,      KEY_OPS,    KEY_DURATION, KEY_WARMUP,
                                    KEY_SPREAD,   KEY_RATE,   KEY_LATENCY,  KEY_MEMORY};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (selection_has(source, keys[i])) {
            error_set(error, "does not go with a program, which does its own work");
            return selection_blame(source, keys[i], error);
        }
    }
    return true;
}

/* The first key that `selection` has, or PROGRAM_KEY_COUNT. */
static enum program_key first_key(const struct selection *selection)
{
    enum program_key key = 0;
    while (key < PROGRAM_KEY_COUNT && !selection->program.of[key])
        key++;
    return key;
}

bool program_group_resolve(struct plan *plan, size_t index, const struct layers *layers,
                           struct error *error)
{
    const struct selection *own = layers->of[LAYER_GROUP];
    enum layer layer = LAYER_FLAGS;
    while (layer < LAYER_SUITE && layers->of[layer]->program.command.count == 0)
        layer++;
    const struct selection *source = layers->of[layer];
    bool is_program =
        source->program.command.count && !(layer == LAYER_SUITE && names_designs(own));
    if (!is_program && selection_has(own, KEY_RWLOCK))
        return FAIL(error, "%s: \"rwlock\" needs a \"program\"", own->place);
    if (!is_program)
        return first_key(own) == PROGRAM_KEY_COUNT ||
               FAIL(error, "%s: \"%s\" needs a \"program\"", own->place,
                    program_key_names[first_key(own)]);

    struct program *program = &plan->groups[index].program;
    *program = (struct program){.command = source->program.command, .label = own->program.label};
    for (size_t key = 0; key < PROGRAM_KEY_COUNT; key++)
        for (size_t i = 0; i < LAYER_COUNT && !program->of[key]; i++)
            program->of[key] = layers->of[i]->program.of[key];
    plan->groups[index].design.name = program_name(program);
    if (!program->of[PROGRAM_PATTERN] && source->program.of[PROGRAM_FIGURE_IS] &&
        strcmp(program->of[PROGRAM_FIGURE_IS], "rate") == 0)
        return FAIL(error, "%s%sa rate needs a figure to capture it; without one, it is wall time",
                    source->place ? source->place : "", source->place ? ": " : "");
    return check_no_design_keys(layer == LAYER_SUITE ? own : source, error);
}

/* Returns NULL unless another program has the same name. Then it returns the program's label, or
 * else its place in the suite. */
static char *entry_of(const struct plan *plan, const struct plan_group *group)
{
    const char *label = group->program.label;
    bool has_namesake = false;
    for (const struct plan_group *other = plan->groups; other < plan->groups + plan->group_count;
         other++) {
        if (!plan_group_is_program(other) || !name_equal(other->design.name, group->design.name))
            continue;
        bool same = program_equal(&other->program, &group->program);
        if (same && other < group)
            return other->entry ? memory_copy_string(other->entry) : NULL;
        has_namesake |= !same;
        if (!same && label && other->program.label && name_equal(label, other->program.label))
            label = NULL;
    }
    return !has_namesake ? NULL
           : label       ? text_printable(label)
                         : text_format("cases[%td]", group - plan->groups);
}

bool program_groups_finish(struct plan *plan, const struct selection *flags, struct error *error)
{
    bool any = false;
    for (struct plan_group *group = plan->groups; group < plan->groups + plan->group_count;
         group++) {
        any |= plan_group_is_program(group);
        if (plan_group_is_program(group))
            group->entry = entry_of(plan, group);
    }
    if (!any && selection_has(flags, KEY_RWLOCK))
        return FAIL(error, "--rwlock needs a program: put it at the end, after --; a workload "
                           "takes its reader-writer locks from --lock");
    return any || first_key(flags) == PROGRAM_KEY_COUNT ||
           FAIL(error, "--%s needs a program: put it at the end, after --",
                program_key_names[first_key(flags)]);
}

static bool takes(const char *pattern, enum key key, const struct plan_group *group)
{
    return name_equal(pattern, "all") ||
           name_matches(pattern, key == KEY_WORKLOAD ? PROGRAM_WORKLOAD : group->design.name);
}

static bool any_takes(const struct selection *flags, enum key key, const struct plan_group *group)
{
    bool taken = !selection_has(flags, key);
    for (size_t i = 0; i < flags->of[key].count; i++)
        taken = taken || takes(flags->of[key].items[i].text, key, group);
    return taken;
}

bool program_group_is_wanted(const struct plan_group *group, const struct selection *flags)
{
    return any_takes(flags, KEY_WORKLOAD, group) && any_takes(flags, KEY_DESIGN, group);
}

/* A program is confined to some CPUs only if the user asks for that. A program that takes no thread
 * count is recorded with the number of CPUs that it may use. */
bool program_group_lay_out(struct plan_group *group, const struct layers *layers,
                           const struct topology *topology, struct error *error)
{
    struct item unconfined = {.number = PLACEMENT_NONE}, one_per_cpu = {.factor = 1};
    struct selection defaults = *layers->of[LAYER_SUITE];
    bool takes_threads = program_takes_threads(&group->program);
    if (!selection_has(&defaults, KEY_PLACEMENT) && !selection_has(&defaults, KEY_CPUS))
        defaults.of[KEY_PLACEMENT] = (struct items){&unconfined, 1};
    if (!selection_has(&defaults, KEY_THREADS) && !takes_threads)
        defaults.of[KEY_THREADS] = (struct items){&one_per_cpu, 1};
    struct layers own = {{layers->of[LAYER_FLAGS], layers->of[LAYER_GROUP], &defaults}};
    if (!thread_layouts_choose(&group->layouts, &own, topology, error))
        return false;
    const struct thread_layout *layouts = group->layouts.items;
    for (size_t i = 1; !takes_threads && i < group->layouts.count; i++) {
        if (layouts[i].order.items == layouts[i - 1].order.items &&
            (!layouts[i].pinned || layouts[i].cpu_count == layouts[i - 1].cpu_count)) {
            error_set(error,
                      "%s would run alike at %u and %u; put " PROGRAM_THREADS " in an argument",
                      group->design.name, layouts[i - 1].threads, layouts[i].threads);
            return selection_blame(layers_with(&own, KEY_THREADS), KEY_THREADS, error);
        }
    }
    return true;
}

static bool is_only_for_programs(struct item *item, enum key key, const struct plan *plan)
{
    bool answered = false;
    for (size_t i = 0; i < plan->group_count; i++)
        answered |= plan_group_is_program(&plan->groups[i]) &&
                    (key == KEY_LOCK ? names_native(item->text) > 0
                                     : takes(item->text, key, &plan->groups[i]));
    if (!answered || key == KEY_LOCK)
        return answered;
    struct selection alone = {0};
    struct design_choices design_choices = {0};
    struct error unknown;
    alone.of[key] = (struct items){item, 1};
    bool is_known = design_choices_choose(&design_choices, &alone, &alone, &unknown);
    free(design_choices.items);
    return !is_known;
}

struct design_flags design_flags_of(const struct selection *flags, const struct plan *plan)
{
    struct design_flags narrowed = {*flags, false};
    for (size_t i = 0; i < COUNT_OF(narrowing_keys); i++) {
        enum key key = narrowing_keys[i];
        const struct items *all = &flags->of[key];
        struct items *kept = &narrowed.selection.of[key];
        *kept = (struct items){0};
        for (size_t j = 0; j < all->count; j++)
            if (!is_only_for_programs(&all->items[j], key, plan))
                *APPEND(kept->items, kept->count) = all->items[j];
        narrowed.leave_none |= all->count && !kept->count;
    }
    return narrowed;
}

void design_flags_free(struct design_flags *flags)
{
    for (size_t i = 0; i < COUNT_OF(narrowing_keys); i++)
        free(flags->selection.of[narrowing_keys[i]].items);
}
