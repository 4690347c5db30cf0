#include "bench/analysis/compare/baseline.h"

#include "bench/base/names.h"

#include <stdlib.h>

static bool is_named(const struct result_case *result, unsigned parts, const char *name)
{
    if (parts == CASE_LOCK)
        return name_equal(result->lock, name);
    char *both = text_format("%s/%s", result->design, parts & CASE_LOCK ? result->lock : "");
    bool named =
        name_equal(both, name) || (parts == CASE_DESIGN && name_equal(result->design, name));
    free(both);
    return named;
}

bool baseline_find(const struct results *results, const char *name, struct baseline *baseline,
                   struct error *error)
{
    static const unsigned readings[] = {CASE_LOCK, CASE_DESIGN, CASE_DESIGN | CASE_LOCK};
    for (size_t r = 0; r < COUNT_OF(readings); r++)
        for (size_t i = 0; i < results->case_count; i++)
            if (is_named(&results->cases[i], readings[r], name)) {
                *baseline = (struct baseline){&results->cases[i], readings[r]};
                return true;
            }
    struct suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < results->case_count; i++) {
        suggestion_offer(&suggestion, results->cases[i].lock);
        suggestion_offer(&suggestion, results->cases[i].design);
    }
    suggestion_report(&suggestion, "baseline", error);
    return false;
}

const char *baseline_default(const struct results *results)
{
    for (size_t i = 0; i < results->case_count; i++)
        if (workload_named(results->cases[i].workload)->baseline)
            return workload_named(results->cases[i].workload)->baseline;
    return NULL;
}

static bool is_baseline(const struct baseline *baseline, const struct result_case *result)
{
    return case_compare(baseline->example, result, baseline->parts) == 0;
}

static bool settings_agree(const struct grouped_case *a, const struct grouped_case *b)
{
    for (size_t i = 0; i < a->settings.count; i++) {
        const struct value *other = values_find(&b->settings, a->settings.items[i].name);
        if (other && value_compare(&a->settings.items[i], other) != 0)
            return false;
    }
    return true;
}

static bool can_meet(const struct baseline *baseline, const struct grouped_case *subject,
                     const struct grouped_case *other)
{
    const struct result_case *a = subject->result, *b = other->result;
    if (!settings_agree(subject, other))
        return false;
    if (baseline->parts == CASE_LOCK)
        return case_compare(a, b, CASE_DESIGN) == 0;
    if (baseline->parts != CASE_DESIGN || case_takes_no_lock(b))
        return true;
    return case_takes_no_lock(a) ? !b->unsafe : case_compare(a, b, CASE_LOCK) == 0;
}

/* The baseline cases of one block. They are sorted by the parts in `key`, which a case usually
 * shares with the baseline that it is compared with. */
struct pool {
    const struct grouped_case **items;
    size_t count;
    unsigned key;
};

static int by_key(const void *left, const void *right, void *key)
{
    const struct grouped_case *a = *(const struct grouped_case *const *)left;
    const struct grouped_case *b = *(const struct grouped_case *const *)right;
    return case_compare(a->result, b->result, *(const unsigned *)key);
}

static struct pool pool_of(struct cases block, const struct baseline *baseline)
{
    struct pool pool = {NEW(const struct grouped_case *, block.count), 0,
                        baseline->parts == CASE_LOCK ? CASE_DESIGN | CASE_PARAMS : CASE_LOCK};
    for (size_t i = 0; i < block.count; i++) {
        const struct result_case *result = block.items[i].result;
        if (is_baseline(baseline, result) && case_is_measured(result))
            pool.items[pool.count++] = &block.items[i];
    }
    qsort_r(pool.items, pool.count, sizeof *pool.items, by_key, &pool.key);
    return pool;
}

/* Returns the baselines that agree with the subject in the pool's key, so that a large pool is not
 * searched through. If there are none, it returns the whole pool. */
static struct pool narrow(struct pool pool, const struct result_case *subject)
{
    size_t start = 0, end = pool.count;
    while (start < end) {
        size_t middle = start + (end - start) / 2;
        if (case_compare(pool.items[middle]->result, subject, pool.key) < 0)
            start = middle + 1;
        else
            end = middle;
    }
    while (end < pool.count && case_compare(pool.items[end]->result, subject, pool.key) == 0)
        end++;
    if (start == end || (pool.key == CASE_LOCK && case_takes_no_lock(subject)))
        return pool;
    return (struct pool){pool.items + start, end - start, pool.key};
}

static void match_block(struct against_baseline *against_baseline, struct cases block)
{
    struct matches *matches = &against_baseline->matches;
    struct pool pool = pool_of(block, &against_baseline->baseline);
    for (size_t i = 0; i < block.count; i++) {
        const struct grouped_case *subject = &block.items[i];
        if (is_baseline(&against_baseline->baseline, subject->result) ||
            !case_is_measured(subject->result))
            continue;
        size_t before = matches->count;
        struct pool near = narrow(pool, subject->result);
        for (size_t j = 0; j < near.count; j++)
            if (can_meet(&against_baseline->baseline, subject, near.items[j]))
                *APPEND(matches->items, matches->count) =
                    (struct match){.subject = subject, .baseline = near.items[j]};
        against_baseline->unmatched += matches->count == before;
    }
    free(pool.items);
}

static int by_series(const void *left, const void *right)
{
    const struct match *a = left, *b = right;
    int order = group_order(a->subject, b->subject, BY_SERIES);
    if (!order)
        order = group_order(a->baseline, b->baseline, BY_VARIANT);
    return order ? order : group_order(a->subject, b->subject, BY_THREADS);
}

struct against_baseline against_baseline_of(const struct results *results, struct baseline baseline,
                                            const struct gate *gate)
{
    struct against_baseline against_baseline = {
        .results = results, .baseline = baseline, .cases = cases_of(results)};
    cases_sort(against_baseline.cases, BY_BLOCK);
    for (struct cases block = {0}; cases_next_group(against_baseline.cases, BY_BLOCK, &block);)
        match_block(&against_baseline, block);

    struct matches matches = against_baseline.matches;
    if (matches.count > 0)
        qsort(matches.items, matches.count, sizeof *matches.items, by_series);
    for (size_t i = 0; i < matches.count; i++) {
        struct match *match = &matches.items[i];
        struct comparison in_cell =
            comparison_in_block(match->subject, match->baseline, metric_throughput, gate->drift);
        match->in_cell = in_cell.outcome;
        match->comparison =
            comparison_of(match->subject->result, match->baseline->result,
                          (struct question){metric_throughput, matches.count, gate->drift});
        comparison_widen(&match->comparison, &in_cell);
    }
    matches_conclude(matches, gate);
    return against_baseline;
}

void against_baseline_free(struct against_baseline *against_baseline)
{
    cases_free(&against_baseline->cases);
    free(against_baseline->matches.items);
}
