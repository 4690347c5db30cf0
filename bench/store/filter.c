#include "bench/store/filter.h"

#include "bench/base/json.h"
#include "bench/base/names.h"
#include "bench/base/units.h"
#include "bench/plan/catalog.h"
#include "bench/plan/parameters.h"

#include <string.h>

/* The name that `key` filters by, or NULL if it is not a name. */
static const char *name_of(const struct result_case *result, enum key key)
{
    return key == KEY_WORKLOAD ? result->workload
           : key == KEY_DESIGN ? result->design
           : key == KEY_LOCK   ? result->lock
                               : NULL;
}

/* A lock's plain name matches that lock with any settings, and its repeats too. */
static bool lock_matches(const char *pattern, const char *lock)
{
    char *plain = text_format("%.*s", (int)strcspn(lock, ":#"), lock);
    const struct ls_lock_ops *ops = ls_find(plain);
    bool matches = name_matches(pattern, plain) || (ops && lock_is_in_set(ops, pattern));
    free(plain);
    return matches;
}

static bool threads_match(const struct item *item, const struct results *results,
                          const struct result_case *result)
{
    if (item->factor > 0) {
        double cpus = json_to_number(json_object_get(results->runs[result->run].machine, "cpus"));
        return cpus >= 1 && result->threads == item_scaled_threads(item, cpus);
    }
    return item->word || (result->threads >= item->number && result->threads <= item->last);
}

static bool has_cpu(const struct items *list, unsigned cpu)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].word || (cpu >= list->items[i].number && cpu <= list->items[i].last))
            return true;
    return false;
}

static bool runs_within(const struct result_case *result, const struct items *cpus)
{
    for (unsigned i = 0; result->cpus && i < result->threads; i++)
        if (!has_cpu(cpus, result->cpus[i]))
            return false;
    return result->cpus != NULL;
}

static bool is_time_of(const char *stored, const char *typed)
{
    char *with_unit = text_format("%s_ns", typed);
    bool same = name_equal(stored, with_unit);
    free(with_unit);
    return same;
}

static const struct value *find_param(const struct result_case *result, const char *typed)
{
    for (size_t i = 0; i < result->params.count; i++) {
        const struct value *value = &result->params.items[i];
        if (name_equal(value->name, typed) || is_time_of(value->name, typed))
            return value;
    }
    return NULL;
}

static bool value_matches(const struct item *item, const char *workload_name,
                          const struct value *value)
{
    if (value->text)
        return name_equal(item->text, value->text);
    struct error ignored;
    double number = 0;
    for (const struct workload *const *workload = workloads; *workload; workload++) {
        const struct parameter *parameter = parameter_find(*workload, item->parameter);
        if (parameter && strcmp((*workload)->name, workload_name) == 0 &&
            parameter_parse(parameter, item->text, &number, &ignored))
            return number == value->number;
    }
    uint64_t time = 0;
    if (parse_number(item->text, &number, &ignored))
        return number == value->number;
    return parse_duration(item->text, &time, &ignored) && (double)time == value->number;
}

static bool params_match(const struct result_case *result, const struct items *set)
{
    for (size_t i = 0; i < set->count; i++) {
        const struct value *value = find_param(result, set->items[i].parameter);
        bool matches = !value;
        for (size_t j = 0; !matches && j < set->count; j++)
            matches = name_equal(set->items[j].parameter, set->items[i].parameter) &&
                      value_matches(&set->items[j], result->workload, value);
        if (!matches)
            return false;
    }
    return true;
}

static bool work_matches(const struct result_case *result, const char *name,
                         const struct item *item)
{
    const struct value *value = values_find(&result->params, name);
    return (value ? value->number : 0) == (double)item->number;
}

static bool item_matches(enum key key, const struct item *item, const struct results *results,
                         const struct result_case *result)
{
    switch (key) {
    case KEY_THREADS:
        return item->fits ? !result->oversubscribed : threads_match(item, results, result);
    case KEY_PLACEMENT:
        return name_equal(item->text, result->placement);
    case KEY_INSIDE:
        return work_matches(result, "inside_ns", item);
    case KEY_OUTSIDE:
        return work_matches(result, "outside_ns", item);
    case KEY_SPREAD: {
        const struct value *spread = values_find(&result->params, "spread");
        return name_equal(item->text, spread && spread->text ? spread->text : "fixed");
    }
    case KEY_RATE:
        return work_matches(result, "rate", item);
    case KEY_OPS:
        return work_matches(result, "ops_per_thread", item);
    case KEY_SET:
        return find_param(result, item->parameter) != NULL;
    default:
        return name_equal(item->text, "all") || name_matches(item->text, name_of(result, key)) ||
               (key == KEY_LOCK && lock_matches(item->text, result->lock));
    }
}

static bool case_matches(const struct selection *flags, const struct results *results,
                         const struct result_case *result)
{
    static const enum key keys[] = {KEY_WORKLOAD,  KEY_DESIGN, KEY_LOCK,    KEY_THREADS,
                                    KEY_PLACEMENT, KEY_INSIDE, KEY_OUTSIDE, KEY_SPREAD,
                                    KEY_RATE,      KEY_OPS};
    for (size_t k = 0; k < COUNT_OF(keys); k++) {
        const struct items *list = &flags->of[keys[k]];
        bool matches = list->count == 0;
        for (size_t i = 0; !matches && i < list->count; i++)
            matches = item_matches(keys[k], &list->items[i], results, result);
        if (!matches)
            return false;
    }
    return params_match(result, &flags->of[KEY_SET]) &&
           (!selection_has(flags, KEY_CPUS) || runs_within(result, &flags->of[KEY_CPUS]));
}

static bool check_name(enum key key, const struct item *item, const struct results *results,
                       struct error *error)
{
    for (size_t i = 0; i < results->case_count; i++)
        if (item_matches(key, item, results, &results->cases[i]))
            return true;
    struct suggestion suggestion = {.typed = key == KEY_SET ? item->parameter : item->text};
    for (size_t i = 0; i < results->case_count; i++) {
        const struct result_case *result = &results->cases[i];
        if (key != KEY_SET)
            suggestion_offer(&suggestion, name_of(result, key));
        for (size_t j = 0; key == KEY_SET && j < result->params.count; j++)
            suggestion_offer(&suggestion, result->params.items[j].name);
    }
    error_set(error, "no case in the results has '%.200s'", suggestion.typed);
    if (suggestion.best)
        error_set(error, "%s; did you mean '%s'?", error->message, suggestion.best);
    return false;
}

bool results_filter(struct results *results, const struct selection *flags, struct error *error)
{
    static const enum key named[] = {KEY_WORKLOAD, KEY_DESIGN, KEY_LOCK, KEY_SET};
    for (size_t k = 0; k < COUNT_OF(named); k++)
        for (size_t i = 0; i < flags->of[named[k]].count; i++)
            if (!check_name(named[k], &flags->of[named[k]].items[i], results, error))
                return selection_blame(flags, named[k], error);
    size_t all = results->case_count;
    results->case_count = 0;
    for (size_t i = 0; i < all; i++) {
        if (case_matches(flags, results, &results->cases[i]))
            results->cases[results->case_count++] = results->cases[i];
        else
            case_free(&results->cases[i]);
    }
    return results->case_count > 0 || all == 0 ||
           FAIL(error, "no case in the results matches all of the selection flags");
}
