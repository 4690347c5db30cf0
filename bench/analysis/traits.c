#include "bench/analysis/traits.h"

#include "bench/plan/parameters.h"
#include "bench/plan/plan.h"
#include "bench/plan/program.h"

#include <string.h>

const char *const native_name = NATIVE_LOCK;

bool case_is_measured(const struct result_case *result)
{
    return result->status == STATUS_OK && result->trial_count > 0;
}

bool case_has_fixed_work(const struct result_case *result)
{
    return values_number(&result->params, PARAM_FIXED_WORK) > 0;
}

bool case_is_timed(const struct result_case *result)
{
    return case_has_fixed_work(result) ||
           (case_is_program(result) && result->trial_count > 0 && result->trials->ops == 1);
}

bool case_is_open(const struct result_case *result)
{
    return values_number(&result->params, PARAM_RATE) > 0;
}

bool case_takes_no_lock(const struct result_case *result)
{
    return !result->unsafe && strcmp(result->lock, "none") == 0;
}

/* NULL for the workloads of other benchmarks. */
static const struct workload *workload_named(const char *name)
{
    const struct workload *const *workload = workloads;
    while (*workload && strcmp((*workload)->name, name) != 0)
        workload++;
    return *workload;
}

bool is_empty_loop(const char *workload, const struct values *params)
{
    const struct workload *known = workload_named(workload);
    return known && known->flags & WORKLOAD_TRIVIAL && !values_find(params, PARAM_RATE) &&
           values_number(params, "inside_ns") == 0 && values_number(params, "outside_ns") == 0;
}

bool case_is_empty_loop(const struct result_case *result)
{
    return is_empty_loop(result->workload, &result->params);
}

bool parameter_is_default(const char *workload, const struct value *value)
{
    const struct workload *known = workload_named(workload);
    struct values defaults = {0};
    values_set_number(&defaults, "inside_ns", 0);
    values_set_number(&defaults, "outside_ns", 0);
    for (unsigned i = 0; known && i < parameter_count(known); i++)
        parameter_record(&known->parameters[i], known->parameters[i].initial, &defaults);
    const struct value *initial = values_find(&defaults, value->name);
    bool is_default = initial && value_compare(initial, value) == 0;
    values_free(&defaults);
    return is_default;
}

bool case_is_paced(const struct result_case *result)
{
    const struct workload *workload = workload_named(result->workload);
    return workload && workload->flags & WORKLOAD_PACED;
}

bool workload_is_program(const char *workload)
{
    return strcmp(workload, PROGRAM_WORKLOAD) == 0;
}

bool case_is_program(const struct result_case *result)
{
    return workload_is_program(result->workload);
}

bool case_is_core_to_core(const struct result_case *result)
{
    return strcmp(result->workload, "pingpong") == 0 && strcmp(result->design, "spin") == 0 &&
           strcmp(result->placement, PLACEMENT_LISTED) == 0 && result->threads == 2 &&
           result->cpus && result->cpus[0] != result->cpus[1];
}

static bool contends_freely(const struct result_case *result)
{
    return result->threads > 1 && !result->oversubscribed;
}

bool case_is_busier(const struct result_case *result, const struct result_case *other)
{
    if (other && contends_freely(result) != contends_freely(other))
        return contends_freely(result);
    return !other || result->threads > other->threads;
}

bool case_is_known_bug(const struct results *results, const struct result_case *result)
{
    return json_is_true(json_object_get(results->runs[result->run].run, "expect_failure"));
}

const char *case_concession(const struct result_case *result)
{
    const struct workload *workload = workload_named(result->workload);
    for (size_t i = 0; workload && workload->designs[i]; i++)
        if (strcmp(workload->designs[i]->name, result->design) == 0)
            return workload->designs[i]->concession;
    return NULL;
}

bool lock_is_reference(const char *lock)
{
    return strcmp(lock, NATIVE_LOCK) == 0 || strcmp(lock, "pthread-mutex") == 0;
}
