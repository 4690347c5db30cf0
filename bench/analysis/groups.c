#include "bench/analysis/groups.h"

#include <stdlib.h>
#include <string.h>

typedef int case_order(const struct grouped_case *a, const struct grouped_case *b);

static int compare_sizes(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int compare_operations(const struct grouped_case *a, const struct grouped_case *b)
{
    unsigned parts =
        CASE_WORKLOAD | (case_workload_is(a->result, WORKLOAD_SEPARATE_DESIGNS) ? CASE_DESIGN : 0);
    int order = case_compare(a->result, b->result, parts);
    return order ? order
                 : case_does_usual_operation(b->result) - case_does_usual_operation(a->result);
}

static int compare_jobs(const struct grouped_case *a, const struct grouped_case *b)
{
    int order = compare_sizes(a->operation, b->operation);
    if (!order)
        order = case_is_open(a->result) - case_is_open(b->result);
    return order ? order : case_has_fixed_work(a->result) - case_has_fixed_work(b->result);
}

static int compare_families(const struct grouped_case *a, const struct grouped_case *b)
{
    int order = compare_sizes(a->job, b->job);
    return order ? order : case_compare(a->result, b->result, CASE_ORIGIN | CASE_PLACEMENT);
}

static int compare_variants(const struct grouped_case *a, const struct grouped_case *b)
{
    return group_order(a, b, BY_FAMILY | BY_DESIGN | BY_LOCK);
}

/* Groups the cases that lose their credit together if one of them fails: those of one lock, or
 * those of one design that takes no lock or is a program. */
static int compare_suspects(const struct grouped_case *a, const struct grouped_case *b)
{
    bool own[] = {
        case_takes_no_lock(a->result) || case_workload_is(a->result, WORKLOAD_SEPARATE_DESIGNS),
        case_takes_no_lock(b->result) || case_workload_is(b->result, WORKLOAD_SEPARATE_DESIGNS)};
    if (own[0] != own[1])
        return own[0] - own[1];
    return case_compare(a->result, b->result,
                        CASE_ORIGIN | CASE_LOCK | (own[0] ? CASE_WORKLOAD | CASE_DESIGN : 0));
}

int group_order(const struct grouped_case *a, const struct grouped_case *b, unsigned parts)
{
    int order = parts & BY_OPERATION ? compare_sizes(a->operation, b->operation) : 0;
    if (!order && parts & BY_JOB)
        order = compare_sizes(a->job, b->job);
    if (!order && parts & BY_FAMILY)
        order = compare_sizes(a->family, b->family);
    if (!order && parts & BY_CONDITIONS)
        order = values_compare(&a->conditions, &b->conditions);
    if (!order && parts & BY_DESIGN)
        order = case_compare(a->result, b->result, CASE_DESIGN);
    if (!order && parts & BY_DESIGN)
        order = values_compare(&a->settings, &b->settings);
    if (!order && parts & BY_VARIANT)
        order = compare_sizes(a->variant, b->variant);
    if (!order && parts & BY_THREADS)
        order = case_compare(a->result, b->result, CASE_THREADS | CASE_CPUS);
    if (!order && parts & BY_LOCK)
        order = case_compare(a->result, b->result, CASE_LOCK);
    return order;
}

/* A way to group: by a function, or else along a parameter, or else by parts. */
struct grouping {
    case_order *order;
    const char *parameter;
    unsigned parts;
};

static int compare_sweeps(const struct grouped_case *a, const struct grouped_case *b,
                          const char *parameter)
{
    const struct values *left = &a->result->params, *right = &b->result->params;
    int order = group_order(a, b, BY_FAMILY | BY_THREADS | BY_LOCK);
    if (!order)
        order = case_compare(a->result, b->result, CASE_DESIGN);
    if (!order)
        order = compare_sizes(left->count, right->count);
    for (size_t i = 0; !order && i < left->count; i++) {
        const struct value *x = &left->items[i], *y = &right->items[i];
        bool swept = !x->text && !y->text && strcmp(x->name, parameter) == 0;
        order = swept ? strcmp(x->name, y->name) : value_compare(x, y);
    }
    return order;
}

static int compare_groups(const struct grouped_case *a, const struct grouped_case *b,
                          struct grouping by)
{
    return by.order       ? by.order(a, b)
           : by.parameter ? compare_sweeps(a, b, by.parameter)
                          : group_order(a, b, by.parts);
}

static int by_group(const void *left, const void *right, void *grouping)
{
    const struct grouped_case *a = left, *b = right;
    const struct grouping *by = grouping;
    int order = compare_groups(a, b, *by);
    if (!order && by->parameter)
        order = case_compare(a->result, b->result, CASE_PARAMS);
    return order ? order : (a->result > b->result) - (a->result < b->result);
}

static void sort(struct cases cases, struct grouping by)
{
    qsort_r(cases.items, cases.count, sizeof *cases.items, by_group, &by);
}

static bool next(struct cases whole, struct grouping by, struct cases *group)
{
    size_t start = group->items ? (size_t)(group->items - whole.items) + group->count : 0;
    if (start == whole.count)
        return false;
    size_t end = start + 1;
    while (end < whole.count && !compare_groups(&whole.items[start], &whole.items[end], by))
        end++;
    *group = (struct cases){whole.items + start, end - start};
    return true;
}

void cases_sort(struct cases cases, unsigned parts)
{
    sort(cases, (struct grouping){.parts = parts});
}

bool cases_next_group(struct cases whole, unsigned parts, struct cases *group)
{
    return next(whole, (struct grouping){.parts = parts}, group);
}

struct estimate case_rate_of_work(const struct grouped_case *member)
{
    struct estimate rate = member->throughput;
    double work = case_work_per_operation(member->result);
    return (struct estimate){rate.median * work, rate.low * work, rate.high * work};
}

void cases_sort_sweeps(struct cases cases, const char *parameter)
{
    sort(cases, (struct grouping){.parameter = parameter});
}

bool cases_next_sweep(struct cases whole, const char *parameter, struct cases *sweep)
{
    return next(whole, (struct grouping){.parameter = parameter}, sweep);
}

/* A view of the first case's parameters that all the others carry too. */
static struct values shared_parameters(struct cases job)
{
    const struct values *first = &job.items[0].result->params;
    struct values shared = {NEW(struct value, first->count), 0};
    for (size_t i = 0; i < first->count; i++) {
        size_t carriers = 0;
        while (carriers < job.count &&
               values_find(&job.items[carriers].result->params, first->items[i].name))
            carriers++;
        if (carriers == job.count)
            shared.items[shared.count++] = first->items[i];
    }
    return shared;
}

/* Splits each case's parameters into conditions and settings. Both lie in one allocation, which
 * `conditions` owns. */
static void split_parameters(struct cases job)
{
    struct values shared = shared_parameters(job);
    for (struct grouped_case *member = job.items; member < END_OF(job.items, job.count); member++) {
        const struct values *params = &member->result->params;
        struct value *memory = NEW(struct value, params->count);
        bool adds_spread = values_find(params, PARAM_SPREAD) && !values_find(&shared, PARAM_SPREAD);
        member->conditions = (struct values){memory, 0};
        member->settings = (struct values){memory + shared.count + adds_spread, 0};
        for (size_t i = 0; i < params->count; i++) {
            const char *name = params->items[i].name;
            bool is_condition = values_find(&shared, name) || strcmp(name, PARAM_SPREAD) == 0;
            struct values *half = is_condition ? &member->conditions : &member->settings;
            half->items[half->count++] = params->items[i];
        }
    }
    free(shared.items);
}

static size_t *field_of(struct grouped_case *member, enum group_part part)
{
    return part == BY_OPERATION ? &member->operation
           : part == BY_JOB     ? &member->job
           : part == BY_FAMILY  ? &member->family
                                : &member->variant;
}

static void number_groups(struct cases cases, const struct results *results, case_order *order,
                          enum group_part part)
{
    struct grouping by = {.order = order};
    sort(cases, by);
    for (struct cases group = {0}; next(cases, by, &group);)
        for (size_t i = 0; i < group.count; i++)
            *field_of(&group.items[i], part) = (size_t)(group.items->result - results->cases);
}

static void admit(struct cases cases)
{
    struct grouping by = {.order = compare_suspects};
    sort(cases, by);
    for (struct cases group = {0}; next(cases, by, &group);) {
        bool discredited = false;
        for (size_t i = 0; i < group.count; i++) {
            const struct result_case *result = group.items[i].result;
            discredited |= result->discredited;
            discredited |= !result->unsafe &&
                           (result->status == STATUS_VIOLATION || result->status == STATUS_CRASHED);
        }
        for (size_t i = 0; i < group.count; i++) {
            const struct result_case *result = group.items[i].result;
            group.items[i].discredited = discredited;
            group.items[i].competes =
                !discredited && !result->unsafe && !case_workload_is(result, WORKLOAD_PACED) &&
                (case_is_measured(result) || result->status == STATUS_STALLED);
        }
    }
}

static void count_competitors(struct cases cases, unsigned parts)
{
    cases_sort(cases, parts);
    for (struct cases group = {0}; cases_next_group(cases, parts, &group);) {
        size_t count = 0;
        for (size_t i = 0; i < group.count; i++)
            count += group.items[i].competes;
        for (size_t i = 0; i < group.count; i++)
            *(parts == BY_CELL ? &group.items[i].cell_size : &group.items[i].block_size) = count;
    }
}

struct cases cases_of(const struct results *results)
{
    struct cases cases = {NEW(struct grouped_case, results->case_count), results->case_count};
    for (size_t i = 0; i < cases.count; i++) {
        cases.items[i].result = &results->cases[i];
        cases.items[i].throughput = summary_throughput(&results->cases[i]);
        cases.items[i].unsettled = case_is_unsettled(&results->cases[i]);
    }
    number_groups(cases, results, compare_operations, BY_OPERATION);
    number_groups(cases, results, compare_jobs, BY_JOB);
    for (struct cases job = {0}; cases_next_group(cases, BY_JOB, &job);)
        split_parameters(job);
    number_groups(cases, results, compare_families, BY_FAMILY);
    number_groups(cases, results, compare_variants, BY_VARIANT);
    admit(cases);
    count_competitors(cases, BY_CELL);
    count_competitors(cases, BY_BLOCK);
    cases_sort(cases, BY_FAMILY);
    return cases;
}

void cases_discredit(struct results *results)
{
    struct cases cases = {NEW(struct grouped_case, results->case_count), results->case_count};
    for (size_t i = 0; i < cases.count; i++)
        cases.items[i].result = &results->cases[i];
    admit(cases);
    for (size_t i = 0; i < cases.count; i++)
        results->cases[cases.items[i].result - results->cases].discredited =
            cases.items[i].discredited;
    cases_free(&cases);
}

struct cases cases_copy(struct cases cases)
{
    struct cases copy = {NEW(struct grouped_case, cases.count), cases.count};
    for (size_t i = 0; i < cases.count; i++)
        copy.items[i] = cases.items[i];
    return copy;
}

void cases_free(struct cases *cases)
{
    for (size_t i = 0; i < cases->count; i++)
        free(cases->items[i].conditions.items);
    free(cases->items);
    *cases = (struct cases){0};
}

static bool has_several_designs(struct cases cases)
{
    for (size_t i = 1; i < cases.count; i++)
        if (case_compare(cases.items->result, cases.items[i].result, CASE_DESIGN) != 0)
            return true;
    return false;
}

struct meetings meetings_of_designs(struct cases cases)
{
    struct meetings meetings = {0};
    bool meet_under_a_lock = false;
    cases_sort(cases, BY_LOCK);
    for (struct cases group = {0}; cases_next_group(cases, BY_LOCK, &group);) {
        if (case_takes_no_lock(group.items->result))
            meetings.lock_free = group;
        else
            meet_under_a_lock |= has_several_designs(group);
    }
    for (struct cases group = {0}; cases_next_group(cases, BY_LOCK, &group);)
        if (group.items != meetings.lock_free.items &&
            (meet_under_a_lock ? has_several_designs(group) : meetings.lock_free.count > 0))
            *APPEND(meetings.under, meetings.count) = group;
    if (meetings.count == 0 && has_several_designs(meetings.lock_free))
        *APPEND(meetings.under, meetings.count) = (struct cases){0};
    return meetings;
}

struct metric_set cases_metrics(struct cases cases)
{
    struct values names = {0};
    for (size_t i = 0; i < cases.count; i++)
        metric_names_add(&names, cases.items[i].result);
    struct metric_set set = metric_set_of(&names);
    values_free(&names);
    return set;
}

bool cases_is_side_job(struct cases cases, const struct grouped_case *member)
{
    const struct result_case *result = member->result;
    bool side = case_workload_is(result, WORKLOAD_SEPARATE_DESIGNS);
    for (size_t i = 0; !side && !case_does_usual_operation(result) && i < cases.count; i++) {
        const struct result_case *other = cases.items[i].result;
        side = !case_compare(other, result, CASE_WORKLOAD) && case_does_usual_operation(other) &&
               case_has_fixed_work(other) == case_has_fixed_work(result);
    }
    return side;
}

bool cases_is_timed(struct cases job)
{
    size_t i = 0;
    while (i + 1 < job.count && !case_is_measured(job.items[i].result))
        i++;
    return case_is_timed(job.items[i].result);
}
