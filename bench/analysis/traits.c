#include "bench/analysis/traits.h"

#include "bench/plan/parameters.h"
#include "bench/plan/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const native_name = NATIVE_LOCK;

const struct workload *workload_named(const char *name)
{
    static const struct workload foreign = {.name = ""};
    for (const struct workload *const *workload = workloads; *workload; workload++)
        if ((*workload)->name[0] == name[0] && strcmp((*workload)->name, name) == 0)
            return *workload;
    return strcmp(program_workload.name, name) == 0 ? &program_workload : &foreign;
}

static const struct design *design_of(const struct result_case *result)
{
    static const struct design foreign = {.name = ""};
    const struct design *const *design = workload_named(result->workload)->designs;
    for (; design && *design; design++)
        if (strcmp((*design)->name, result->design) == 0)
            return *design;
    return &foreign;
}

const struct parameter *parameter_named(const char *workload, const char *name)
{
    static const struct parameter foreign = {.name = ""};
    size_t stem = value_stem_length(name);
    const struct parameter *parameter = workload_named(workload)->parameters;
    for (; parameter && parameter->name; parameter++)
        if (strncmp(parameter->name, name, stem) == 0 && !parameter->name[stem])
            return parameter;
    return &foreign;
}

const struct ls_lock_ops *lock_named(const char *name)
{
    char *plain = text_format("%.*s", (int)strcspn(name, ":#"), name);
    const struct ls_lock_ops *lock = ls_find(plain);
    free(plain);
    return lock;
}

bool parameter_is_default(const char *workload, const struct value *value)
{
    const struct parameter *parameter = parameter_named(workload, value->name);
    if (!*parameter->name)
        return value->number == 0 &&
               (text_equal(value->name, PARAM_INSIDE) || text_equal(value->name, PARAM_OUTSIDE));
    struct values initial = {0};
    parameter_record(parameter, parameter->initial, &initial);
    bool is_default = value_compare(initial.items, value) == 0;
    values_free(&initial);
    return is_default;
}

const char *placement_default(const char *workload)
{
    return placement_names[workload_named(workload)->flags & WORKLOAD_UNPINNED ? PLACEMENT_NONE
                                                                               : PLACEMENT_CORES];
}

bool case_workload_is(const struct result_case *result, enum workload_flag flag)
{
    return (workload_named(result->workload)->flags & flag) != 0;
}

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
    return case_has_fixed_work(result) || (case_workload_is(result, WORKLOAD_SELF_TIMED) &&
                                           result->trial_count > 0 && result->trials->ops == 1);
}

enum work case_work(const struct result_case *result)
{
    const struct value *said = values_find(&result->params, PARAM_WORK_IS);
    if (case_has_fixed_work(result) || (said && text_equal(said->text, work_names[1])))
        return WORK_PER_THREAD;
    return said && text_equal(said->text, work_names[0]) ? WORK_TOTAL : WORK_UNKNOWN;
}

double case_work_per_operation(const struct result_case *result)
{
    if (!case_is_timed(result) || case_has_fixed_work(result))
        return 1;
    enum work work = case_work(result);
    return work == WORK_TOTAL ? 1 : work == WORK_PER_THREAD ? (double)result->threads : NAN;
}

bool case_is_open(const struct result_case *result)
{
    return values_number(&result->params, PARAM_RATE) > 0;
}

bool case_takes_no_lock(const struct result_case *result)
{
    return !result->unsafe && strcmp(result->lock, "none") == 0;
}

bool is_empty_loop(const char *workload, const struct values *params)
{
    return workload_named(workload)->flags & WORKLOAD_TRIVIAL && !values_find(params, PARAM_RATE) &&
           values_number(params, PARAM_INSIDE) == 0 && values_number(params, PARAM_OUTSIDE) == 0;
}

bool case_is_empty_loop(const struct result_case *result)
{
    return is_empty_loop(result->workload, &result->params);
}

bool case_does_usual_operation(const struct result_case *result)
{
    const struct parameter *parameter = workload_named(result->workload)->parameters;
    for (; parameter && parameter->name; parameter++)
        if (parameter->defines_operation && values_find(&result->params, parameter->name))
            return true;
    return false;
}

bool case_is_core_to_core(const struct result_case *result)
{
    return design_of(result)->flags & DESIGN_CORE_TO_CORE &&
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
    return design_of(result)->concession;
}

bool lock_is_rw_reference(const char *lock)
{
    return strcmp(lock, "pthread-rwlock") == 0;
}

bool lock_is_reference(const char *lock)
{
    return strcmp(lock, NATIVE_LOCK) == 0 || strcmp(lock, "pthread-mutex") == 0;
}
