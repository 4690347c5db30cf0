#include "bench/analysis/groups.h"

#include <stdlib.h>
#include <string.h>

typedef int entrant_order(const struct entrant *a, const struct entrant *b);

/* A design that does not mix updates with lookups does another operation. */
static bool case_has_updates(const struct result_case *result)
{
    return values_find(&result->params, "updates") != NULL;
}

static int compare_sizes(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int compare_operations(const struct entrant *a, const struct entrant *b)
{
    unsigned parts = CASE_WORKLOAD | (case_is_program(a->result) ? CASE_DESIGN : 0);
    int order = case_compare(a->result, b->result, parts);
    return order ? order : case_has_updates(b->result) - case_has_updates(a->result);
}

static int compare_jobs(const struct entrant *a, const struct entrant *b)
{
    int order = compare_sizes(a->operation, b->operation);
    if (!order)
        order = case_is_open(a->result) - case_is_open(b->result);
    return order ? order : case_has_fixed_work(a->result) - case_has_fixed_work(b->result);
}

static int compare_families(const struct entrant *a, const struct entrant *b)
{
    int order = compare_sizes(a->job, b->job);
    return order ? order : case_compare(a->result, b->result, CASE_ORIGIN | CASE_PLACEMENT);
}

static int compare_contenders(const struct entrant *a, const struct entrant *b)
{
    return entrant_compare(a, b, BY_FAMILY | BY_DESIGN | BY_LOCK);
}

/* Cases that share the blame for a failure. */
static int compare_suspects(const struct entrant *a, const struct entrant *b)
{
    bool own[] = {case_takes_no_lock(a->result) || case_is_program(a->result),
                  case_takes_no_lock(b->result) || case_is_program(b->result)};
    if (own[0] != own[1])
        return own[0] - own[1];
    return case_compare(a->result, b->result,
                        CASE_ORIGIN | CASE_LOCK | (own[0] ? CASE_WORKLOAD | CASE_DESIGN : 0));
}

int entrant_compare(const struct entrant *a, const struct entrant *b, unsigned parts)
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
    if (!order && parts & BY_CONTENDER)
        order = compare_sizes(a->contender, b->contender);
    if (!order && parts & BY_THREADS)
        order = case_compare(a->result, b->result, CASE_THREADS | CASE_CPUS);
    if (!order && parts & BY_LOCK)
        order = case_compare(a->result, b->result, CASE_LOCK);
    return order;
}

/* A way to group: by a function, or else along a parameter, or else by parts. */
struct grouping {
    entrant_order *order;
    const char *parameter;
    unsigned parts;
};

static int compare_sweeps(const struct entrant *a, const struct entrant *b, const char *parameter)
{
    const struct values *left = &a->result->params, *right = &b->result->params;
    int order = entrant_compare(a, b, BY_FAMILY | BY_THREADS | BY_LOCK);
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

static int compare_groups(const struct entrant *a, const struct entrant *b, struct grouping by)
{
    return by.order       ? by.order(a, b)
           : by.parameter ? compare_sweeps(a, b, by.parameter)
                          : entrant_compare(a, b, by.parts);
}

static int by_group(const void *left, const void *right, void *grouping)
{
    const struct entrant *a = left, *b = right;
    const struct grouping *by = grouping;
    int order = compare_groups(a, b, *by);
    if (!order && by->parameter)
        order = case_compare(a->result, b->result, CASE_PARAMS);
    return order ? order : (a->result > b->result) - (a->result < b->result);
}

static void sort(struct lineup lineup, struct grouping by)
{
    qsort_r(lineup.items, lineup.count, sizeof *lineup.items, by_group, &by);
}

static bool next(struct lineup whole, struct grouping by, struct lineup *group)
{
    size_t start = group->items ? (size_t)(group->items - whole.items) + group->count : 0;
    if (start == whole.count)
        return false;
    size_t end = start + 1;
    while (end < whole.count && !compare_groups(&whole.items[start], &whole.items[end], by))
        end++;
    *group = (struct lineup){whole.items + start, end - start};
    return true;
}

void lineup_sort(struct lineup lineup, unsigned parts)
{
    sort(lineup, (struct grouping){.parts = parts});
}

bool lineup_next(struct lineup whole, unsigned parts, struct lineup *group)
{
    return next(whole, (struct grouping){.parts = parts}, group);
}

void lineup_sort_sweeps(struct lineup lineup, const char *parameter)
{
    sort(lineup, (struct grouping){.parameter = parameter});
}

bool lineup_next_sweep(struct lineup whole, const char *parameter, struct lineup *sweep)
{
    return next(whole, (struct grouping){.parameter = parameter}, sweep);
}

/* A view of the first case's parameters that all the others carry too. */
static struct values shared_parameters(struct lineup job)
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

/* Both halves lie in one block, which `conditions` owns. */
static void split_parameters(struct lineup job)
{
    struct values shared = shared_parameters(job);
    for (struct entrant *entrant = job.items; entrant < job.items + job.count; entrant++) {
        const struct values *params = &entrant->result->params;
        struct value *block = NEW(struct value, params->count);
        bool adds_spread = values_find(params, PARAM_SPREAD) && !values_find(&shared, PARAM_SPREAD);
        entrant->conditions = (struct values){block, 0};
        entrant->settings = (struct values){block + shared.count + adds_spread, 0};
        for (size_t i = 0; i < params->count; i++) {
            const char *name = params->items[i].name;
            bool is_condition = values_find(&shared, name) || strcmp(name, PARAM_SPREAD) == 0;
            struct values *half = is_condition ? &entrant->conditions : &entrant->settings;
            half->items[half->count++] = params->items[i];
        }
    }
    free(shared.items);
}

static size_t *field_of(struct entrant *entrant, enum entrant_part part)
{
    return part == BY_OPERATION ? &entrant->operation
           : part == BY_JOB     ? &entrant->job
           : part == BY_FAMILY  ? &entrant->family
                                : &entrant->contender;
}

static void number_groups(struct lineup lineup, const struct results *results, entrant_order *order,
                          enum entrant_part part)
{
    struct grouping by = {.order = order};
    sort(lineup, by);
    for (struct lineup group = {0}; next(lineup, by, &group);)
        for (size_t i = 0; i < group.count; i++)
            *field_of(&group.items[i], part) = (size_t)(group.items->result - results->cases);
}

static void admit(struct lineup lineup)
{
    struct grouping by = {.order = compare_suspects};
    sort(lineup, by);
    for (struct lineup group = {0}; next(lineup, by, &group);) {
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
                !discredited && !result->unsafe && !case_is_paced(result) &&
                (case_is_measured(result) || result->status == STATUS_STALLED);
        }
    }
}

static void count_competitors(struct lineup lineup, unsigned parts)
{
    lineup_sort(lineup, parts);
    for (struct lineup group = {0}; lineup_next(lineup, parts, &group);) {
        size_t count = 0;
        for (size_t i = 0; i < group.count; i++)
            count += group.items[i].competes;
        for (size_t i = 0; i < group.count; i++)
            *(parts == BY_CELL ? &group.items[i].cell_size : &group.items[i].contest_size) = count;
    }
}

struct lineup lineup_of(const struct results *results)
{
    struct lineup lineup = {NEW(struct entrant, results->case_count), results->case_count};
    for (size_t i = 0; i < lineup.count; i++) {
        lineup.items[i].result = &results->cases[i];
        lineup.items[i].throughput = summary_throughput(&results->cases[i]);
    }
    number_groups(lineup, results, compare_operations, BY_OPERATION);
    number_groups(lineup, results, compare_jobs, BY_JOB);
    for (struct lineup job = {0}; lineup_next(lineup, BY_JOB, &job);)
        split_parameters(job);
    number_groups(lineup, results, compare_families, BY_FAMILY);
    number_groups(lineup, results, compare_contenders, BY_CONTENDER);
    admit(lineup);
    count_competitors(lineup, BY_CELL);
    count_competitors(lineup, BY_CONTEST);
    lineup_sort(lineup, BY_FAMILY);
    return lineup;
}

void lineup_discredit(struct results *results)
{
    struct lineup lineup = {NEW(struct entrant, results->case_count), results->case_count};
    for (size_t i = 0; i < lineup.count; i++)
        lineup.items[i].result = &results->cases[i];
    admit(lineup);
    for (size_t i = 0; i < lineup.count; i++)
        results->cases[lineup.items[i].result - results->cases].discredited =
            lineup.items[i].discredited;
    lineup_free(&lineup);
}

struct lineup lineup_copy(struct lineup lineup)
{
    struct lineup copy = {NEW(struct entrant, lineup.count), lineup.count};
    for (size_t i = 0; i < lineup.count; i++)
        copy.items[i] = lineup.items[i];
    return copy;
}

void lineup_free(struct lineup *lineup)
{
    for (size_t i = 0; i < lineup->count; i++)
        free(lineup->items[i].conditions.items);
    free(lineup->items);
    *lineup = (struct lineup){0};
}

struct metric_set lineup_metrics(struct lineup lineup)
{
    struct values names = {0};
    for (size_t i = 0; i < lineup.count; i++)
        metric_names_add(&names, lineup.items[i].result);
    struct metric_set set = metric_set_of(&names);
    values_free(&names);
    return set;
}

bool lineup_is_side_job(struct lineup lineup, const struct entrant *entrant)
{
    const struct result_case *result = entrant->result;
    bool side = case_is_program(result);
    for (size_t i = 0; !side && !case_has_updates(result) && i < lineup.count; i++) {
        const struct result_case *other = lineup.items[i].result;
        side = !case_compare(other, result, CASE_WORKLOAD) && case_has_updates(other) &&
               case_has_fixed_work(other) == case_has_fixed_work(result);
    }
    return side;
}

bool lineup_is_timed(struct lineup job)
{
    size_t i = 0;
    while (i + 1 < job.count && !case_is_measured(job.items[i].result))
        i++;
    return case_is_timed(job.items[i].result);
}
