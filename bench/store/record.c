#include "bench/store/record.h"

struct result_case record_planned(const struct plan_case *planned)
{
    const struct thread_layout *layout = &planned->layout;
    struct result_case result = {
        .workload = memory_copy_string(planned->workload->name),
        .design = text_printable(planned->design->name),
        .lock = text_printable(planned->lock->name),
        .placement = memory_copy_string(layout->placement),
        .threads = layout->threads,
        .cpus = layout->pinned ? NEW(unsigned, layout->threads) : NULL,
        .params = plan_case_params(planned),
        .oversubscribed = layout->threads > layout->cpu_count,
        .unsafe = plan_case_is_unsafe(planned),
    };
    for (unsigned i = 0; result.cpus && i < layout->threads; i++)
        result.cpus[i] = thread_layout_cpu(layout, i);
    if (planned->skip_reason)
        record_end(&result, STATUS_SKIPPED, planned->skip_reason);
    return result;
}

json_t *record_boundaries(const struct plan *plan, const struct topology *topology)
{
    json_t *by_placement = json_object();
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct thread_layout *layout = &plan->cases[i].layout;
        if (json_object_get(by_placement, layout->placement) ||
            plan->cases[i].design->flags & DESIGN_ONE_CPU)
            continue;
        json_t *list = json_array();
        struct boundaries boundaries = placement_boundaries(topology, &layout->order);
        for (size_t j = 0; j < boundaries.count; j++) {
            const struct boundary *boundary = &boundaries.items[j];
            /* Threads that are not pinned do not reach a new socket at any particular thread
             * count. */
            if (layout->pinned || j + 1 == boundaries.count)
                json_array_append_new(list, json_pack("{siss}", "threads", (int)boundary->threads,
                                                      "kind", boundary->kind));
        }
        free(boundaries.items);
        json_object_set_new(by_placement, layout->placement, list);
    }
    return by_placement;
}

void record_end(struct result_case *result, enum status status, const char *reason)
{
    case_drop_trials(result);
    free(result->reason);
    result->status = status;
    result->reason = text_printable(reason);
}

void record_outcome(struct result_case *result, struct outcome *outcome)
{
    if (outcome->status != STATUS_OK) {
        record_end(result, outcome->status, outcome->reason.message);
    } else if (outcome->latency) {
        if (!result->latency)
            result->latency = NEW(struct latency, 1);
        latency_merge(result->latency, outcome->latency);
    } else {
        if (outcome->kind == TRIAL_EVENTS)
            *APPEND(result->event_trials, result->event_trial_count) = outcome->trial;
        else
            *APPEND(result->trials, result->trial_count) = outcome->trial;
        outcome->trial = (struct trial){0};
    }
}

unsigned record_trials(const struct result_case *result, enum trial_kind kind)
{
    if (kind == TRIAL_LATENCY)
        return result->latency ? result->latency->trials : 0;
    return (unsigned)(kind == TRIAL_EVENTS ? result->event_trial_count : result->trial_count);
}
