/* What follows from one planned case. */
#include "bench/plan/parameters.h"
#include "bench/plan/plan.h"

#include <inttypes.h>
#include <string.h>

struct setup plan_case_setup(const struct plan_case *planned, const struct topology *topology)
{
    struct setup setup = {
        .threads = planned->layout.threads,
        .cpu_count = planned->layout.cpu_count,
        .pinned = planned->layout.pinned,
        .ops_per_thread = planned->ops_per_thread,
        .duration_ns = planned->duration_ns,
        .inside_ns = planned->inside_ns,
        .outside_ns = planned->outside_ns,
        .spread = planned->spread,
        .rate = (double)planned->rate,
        .lock = planned->lock->ops,
        .config = {.threads = planned->layout.threads,
                   .nodes = cluster_count(planned->cluster, topology),
                   .packages = topology->package_count},
    };
    memcpy(setup.values, planned->values, sizeof setup.values);
    memcpy(setup.config.settings, planned->lock->settings, sizeof setup.config.settings);
    return setup;
}

struct values plan_case_params(const struct plan_case *planned)
{
    struct values params = {0};
    if (planned->entry)
        values_set_text(&params, "entry", planned->entry);
    if (planned->program && planned->program->of[PROGRAM_WORK_IS])
        values_set_text(&params, "work_is", planned->program->of[PROGRAM_WORK_IS]);
    if (planned->workload->flags & WORKLOAD_SELF_TIMED)
        return params;
    values_set_number(&params, "inside_ns", (double)planned->inside_ns);
    values_set_number(&params, "outside_ns", (double)planned->outside_ns);
    /* Only where they depart from the default, so that cases match those of older files. */
    if (planned->spread != SPREAD_FIXED)
        values_set_text(&params, "spread", spread_names[planned->spread]);
    if (planned->rate)
        values_set_number(&params, "rate", (double)planned->rate);
    if (planned->ops_per_thread)
        values_set_number(&params, "ops_per_thread", (double)planned->ops_per_thread);
    for (unsigned i = 0; i < parameter_count(planned->workload); i++)
        if (planned->design->parameters & USES(i))
            parameter_record(&planned->workload->parameters[i], planned->values[i], &params);
    return params;
}

void plan_case_identity(const struct plan_case *planned, struct text *out)
{
    const struct thread_layout *layout = &planned->layout;
    text_printf(out, "%s %s %s %s %u %" PRIu64 " %" PRIu64 " %" PRIu64, planned->workload->name,
                planned->design->name, planned->lock->name, layout->placement, layout->threads,
                planned->inside_ns, planned->outside_ns, planned->ops_per_thread);
    for (unsigned i = 0; i < parameter_count(planned->workload); i++)
        text_printf(out, " %a", planned->values[i]);
    text_printf(out, " %d %" PRIu64, (int)planned->spread, planned->rate);
    if (planned->entry)
        text_printf(out, " %s", planned->entry);
    if (strcmp(layout->placement, PLACEMENT_LISTED) == 0)
        for (unsigned i = 0; i < layout->threads; i++)
            text_printf(out, " %u", thread_layout_cpu(layout, i));
}

bool plan_case_is_broken(const struct plan_case *planned)
{
    return planned->design->flags & DESIGN_BROKEN || planned->lock->ops->flags & LS_BROKEN;
}

bool plan_case_is_unsafe(const struct plan_case *planned)
{
    return plan_case_is_broken(planned) ||
           (planned->lock->ops->flags & LS_UNSAFE && !(planned->design->flags & DESIGN_NO_LOCK));
}
