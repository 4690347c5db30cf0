#include "bench/plan/design_choices.h"

#include "bench/base/names.h"
#include "bench/plan/parameters.h"

#include <stdlib.h>

/* A wildcard or "all" does not match what runs `only_when_named`. */
static bool pattern_takes(const char *pattern, const char *name, bool only_when_named)
{
    if (only_when_named)
        return name_equal(pattern, name);
    return name_equal(pattern, "all") || name_matches(pattern, name);
}

static bool patterns_take(const struct items *patterns, const char *name, bool only_when_named)
{
    for (size_t i = 0; i < patterns->count; i++)
        if (pattern_takes(patterns->items[i].text, name, only_when_named))
            return true;
    return false;
}

void design_choices_add(struct design_choices *design_choices, struct design_choice design_choice)
{
    for (size_t i = 0; i < design_choices->count; i++)
        if (design_choices->items[i].design == design_choice.design)
            return;
    *APPEND(design_choices->items, design_choices->count) = design_choice;
}

/* Adds all designs, the broken ones too, of the workloads that `pattern` takes. */
static bool add_workloads(struct design_choices *design_choices, const char *pattern,
                          struct error *error)
{
    struct suggestion suggestion = {.typed = pattern};
    bool found = false;
    for (const struct workload *const *workload = workloads; *workload; workload++) {
        suggestion_offer(&suggestion, (*workload)->name);
        if (!pattern_takes(pattern, (*workload)->name, (*workload)->flags & WORKLOAD_ON_REQUEST))
            continue;
        found = true;
        for (const struct design *const *design = (*workload)->designs; *design; design++)
            design_choices_add(design_choices, (struct design_choice){*workload, *design});
    }
    if (!found)
        suggestion_report(&suggestion, "workload", error);
    if (!found && !suggestion_is_near(&suggestion))
        error_set(error, "%s; see `lockscale list workloads`", error->message);
    return found;
}

/* Adds the candidates that `pattern` takes. If no workload was named, a design that some basic
 * workload has is taken from the basic ones only. */
static bool add_designs(struct design_choices *design_choices,
                        const struct design_choices *candidates, const char *pattern,
                        bool prefer_basic, struct error *error)
{
    struct suggestion suggestion = {.typed = pattern};
    bool found = false;
    for (int basic_only = prefer_basic; basic_only >= 0 && !found; basic_only--) {
        for (size_t i = 0; i < candidates->count; i++) {
            struct design_choice design_choice = candidates->items[i];
            suggestion_offer(&suggestion, design_choice.design->name);
            if ((!basic_only || design_choice.workload->flags & WORKLOAD_BASIC) &&
                pattern_takes(pattern, design_choice.design->name,
                              design_choice.design->flags & DESIGN_BROKEN)) {
                design_choices_add(design_choices, design_choice);
                found = true;
            }
        }
    }
    if (!found)
        suggestion_report(&suggestion, "design", error);
    return found;
}

/* Keeps the chosen designs in the order of `candidates`, so that the designs of a workload are
 * neighbours. */
static void keep_chosen(const struct design_choices *candidates,
                        const struct design_choices *chosen, struct design_choices *design_choices)
{
    for (size_t i = 0; i < candidates->count; i++)
        for (size_t j = 0; j < chosen->count; j++)
            if (chosen->items[j].workload == candidates->items[i].workload)
                design_choices_add(design_choices, chosen->items[j]);
}

bool design_choices_choose(struct design_choices *design_choices,
                           const struct selection *workloads_from,
                           const struct selection *designs_from, struct error *error)
{
    const struct items *names = &workloads_from->of[KEY_WORKLOAD];
    const struct items *designs = &designs_from->of[KEY_DESIGN];
    struct design_choices candidates = {0}, chosen = {0};
    bool valid = names->count > 0 || add_workloads(&candidates, "all", error);
    for (size_t i = 0; valid && i < names->count; i++)
        valid = add_workloads(&candidates, names->items[i].text, error) ||
                selection_blame(workloads_from, KEY_WORKLOAD, error);
    if (valid && designs->count == 0)
        valid = add_designs(&chosen, &candidates, "all", names->count == 0, error);
    for (size_t i = 0; valid && i < designs->count; i++)
        valid =
            add_designs(&chosen, &candidates, designs->items[i].text, names->count == 0, error) ||
            selection_blame(designs_from, KEY_DESIGN, error);
    keep_chosen(&candidates, &chosen, design_choices);
    free(candidates.items);
    free(chosen.items);
    return valid;
}

void design_choices_narrow(struct design_choices *design_choices, const struct selection *flags)
{
    const struct items *names = &flags->of[KEY_WORKLOAD], *designs = &flags->of[KEY_DESIGN];
    size_t kept = 0;
    for (size_t i = 0; i < design_choices->count; i++) {
        struct design_choice design_choice = design_choices->items[i];
        if ((!names->count || patterns_take(names, design_choice.workload->name, false)) &&
            (!designs->count || patterns_take(designs, design_choice.design->name, false)))
            design_choices->items[kept++] = design_choice;
    }
    design_choices->count = kept;
}

static bool check_parameter(const struct design_choices *design_choices, const char *name,
                            struct error *error)
{
    struct suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < design_choices->count; i++) {
        const struct workload *workload = design_choices->items[i].workload;
        if (parameter_find(workload, name))
            return true;
        for (unsigned j = 0; j < parameter_count(workload); j++)
            suggestion_offer(&suggestion, workload->parameters[j].name);
    }
    suggestion_report(&suggestion, "parameter", error);
    return false;
}

bool design_choices_check_parameters(const struct design_choices *design_choices,
                                     const struct selection *selection, struct error *error)
{
    const struct items *set = &selection->of[KEY_SET];
    for (size_t i = 0; i < set->count; i++)
        if (!check_parameter(design_choices, set->items[i].parameter, error))
            return selection_blame(selection, KEY_SET, error);
    return true;
}

bool design_choices_read(const struct design_choices *design_choices, const char *parameter)
{
    for (size_t i = 0; i < design_choices->count; i++) {
        const struct workload *workload = design_choices->items[i].workload;
        const struct parameter *found = parameter_find(workload, parameter);
        if (found &&
            design_choices->items[i].design->parameters & USES(found - workload->parameters))
            return true;
    }
    return false;
}
