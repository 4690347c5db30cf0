#include "bench/store/results.h"

#include <stdlib.h>
#include <string.h>

static int compare_unsigned(unsigned a, unsigned b)
{
    return (a > b) - (a < b);
}

static unsigned listed_cpu_count(const struct result_case *result)
{
    return result->cpus && strcmp(result->placement, PLACEMENT_LISTED) == 0 ? result->threads : 0;
}

static int compare_cpus(const struct result_case *a, const struct result_case *b)
{
    unsigned a_count = listed_cpu_count(a), b_count = listed_cpu_count(b);
    for (unsigned i = 0; i < a_count && i < b_count; i++)
        if (a->cpus[i] != b->cpus[i])
            return compare_unsigned(a->cpus[i], b->cpus[i]);
    return compare_unsigned(a_count, b_count);
}

int case_compare(const struct result_case *a, const struct result_case *b, unsigned parts)
{
    int order = parts & CASE_ORIGIN ? compare_unsigned(a->origin, b->origin) : 0;
    if (!order && parts & CASE_WORKLOAD)
        order = strcmp(a->workload, b->workload);
    if (!order && parts & CASE_DESIGN)
        order = strcmp(a->design, b->design);
    if (!order && parts & CASE_PLACEMENT)
        order = strcmp(a->placement, b->placement);
    if (!order && parts & CASE_PARAMS)
        order = values_compare(&a->params, &b->params);
    if (!order && parts & CASE_LOCK)
        order = strcmp(a->lock, b->lock);
    if (!order && parts & CASE_THREADS)
        order = compare_unsigned(a->threads, b->threads);
    if (!order && parts & CASE_CPUS)
        order = compare_cpus(a, b);
    return order;
}

static int compare_pointers(const void *left, const void *right, void *parts)
{
    const struct result_case *a = *(const struct result_case *const *)left;
    const struct result_case *b = *(const struct result_case *const *)right;
    int order = case_compare(a, b, *(const unsigned *)parts);
    return order ? order : (a > b) - (a < b);
}

const struct result_case **results_sorted(const struct results *results, unsigned parts)
{
    const struct result_case **sorted = NEW(const struct result_case *, results->case_count);
    for (size_t i = 0; i < results->case_count; i++)
        sorted[i] = &results->cases[i];
    qsort_r(sorted, results->case_count, sizeof *sorted, compare_pointers, &parts);
    return sorted;
}

struct results results_view_of_origin(const struct results *results, unsigned origin)
{
    struct results view = {.complete = results->complete, .origin_count = 1};
    unsigned *renumbered = NEW(unsigned, results->run_count);
    for (size_t i = 0; i < results->run_count; i++) {
        if (results->runs[i].origin != origin)
            continue;
        renumbered[i] = (unsigned)view.run_count;
        struct result_run *run = APPEND(view.runs, view.run_count);
        *run = results->runs[i];
        run->origin = 0;
    }
    for (size_t i = 0; i < results->case_count; i++) {
        if (results->cases[i].origin != origin)
            continue;
        struct result_case *result = APPEND(view.cases, view.case_count);
        *result = results->cases[i];
        result->origin = 0;
        result->run = renumbered[result->run];
    }
    free(renumbered);
    return view;
}

void results_free_view(struct results *view)
{
    free(view->runs);
    free(view->cases);
    *view = (struct results){0};
}

void case_drop_trials(struct result_case *result)
{
    for (size_t i = 0; i < result->trial_count; i++)
        trial_free(&result->trials[i]);
    for (size_t i = 0; i < result->event_trial_count; i++)
        trial_free(&result->event_trials[i]);
    free(result->trials);
    free(result->event_trials);
    free(result->latency);
    result->trials = result->event_trials = NULL;
    result->trial_count = result->event_trial_count = 0;
    result->latency = NULL;
}

void case_free(struct result_case *result)
{
    case_drop_trials(result);
    free(result->workload);
    free(result->design);
    free(result->lock);
    free(result->placement);
    free(result->cpus);
    free(result->reason);
    values_free(&result->params);
    *result = (struct result_case){0};
}

void results_free(struct results *results)
{
    for (size_t i = 0; i < results->case_count; i++)
        case_free(&results->cases[i]);
    for (size_t i = 0; i < results->run_count; i++) {
        free(results->runs[i].label);
        json_decref(results->runs[i].machine);
        json_decref(results->runs[i].run);
    }
    json_decref(results->spellings);
    free(results->cases);
    free(results->runs);
    *results = (struct results){0};
}
