#include "bench/analysis/compare/changes.h"

#include <stdlib.h>

#define SAME_CASE (CASE_IDENTITY & ~CASE_ORIGIN)

static int by_identity(const void *left, const void *right)
{
    const struct grouped_case *a = left, *b = right;
    return case_compare(a->result, b->result, SAME_CASE);
}

static void add_case(struct case_list *list, const struct result_case *result)
{
    *APPEND(list->items, list->count) = result;
}

/* Returns the old case that this one takes the place of, if any. */
static const struct grouped_case *place(struct changes *changes, const struct grouped_case *member)
{
    struct cases earlier = changes->old_cases;
    const struct grouped_case *old =
        bsearch(member, earlier.items, earlier.count, sizeof *earlier.items, by_identity);
    if (status_is_failure(member->result->status))
        add_case(&changes->failed, member->result);
    else if (!case_is_measured(member->result))
        return NULL;
    else if (!old || !case_is_measured(old->result))
        add_case(&changes->only_new, member->result);
    else
        *APPEND(changes->matches.items, changes->matches.count) =
            (struct match){.subject = member, .baseline = old};
    return old;
}

struct changes changes_between(const struct results *before, const struct results *after,
                               const struct gate *gate)
{
    struct changes changes = {
        .before = before, .after = after, .old_cases = cases_of(before), .cases = cases_of(after)};
    qsort(changes.old_cases.items, before->case_count, sizeof(struct grouped_case), by_identity);
    cases_sort(changes.cases, BY_SERIES | BY_THREADS);

    bool *replaced = NEW(bool, before->case_count);
    for (size_t i = 0; i < changes.cases.count; i++) {
        const struct grouped_case *old = place(&changes, &changes.cases.items[i]);
        if (old)
            replaced[old->result - before->cases] = true;
    }
    for (size_t i = 0; i < before->case_count; i++)
        if (!replaced[i] && case_is_measured(&before->cases[i]))
            add_case(&changes.only_old, &before->cases[i]);
    free(replaced);

    for (size_t i = 0; i < changes.matches.count; i++) {
        struct match *match = &changes.matches.items[i];
        match->comparison = comparison_unpaired(
            match->subject->result, match->baseline->result,
            (struct question){metric_throughput, changes.matches.count, gate->drift});
        match->in_cell = match->comparison.outcome;
    }
    matches_conclude(changes.matches, gate);
    return changes;
}

void changes_free(struct changes *changes)
{
    cases_free(&changes->old_cases);
    cases_free(&changes->cases);
    free(changes->matches.items);
    free(changes->only_old.items);
    free(changes->only_new.items);
    free(changes->failed.items);
}
