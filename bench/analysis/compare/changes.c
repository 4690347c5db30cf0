#include "bench/analysis/compare/changes.h"

#include <stdlib.h>

#define SAME_CASE (CASE_IDENTITY & ~CASE_ORIGIN)

static int by_identity(const void *left, const void *right)
{
    const struct entrant *a = left, *b = right;
    return case_compare(a->result, b->result, SAME_CASE);
}

static void add_case(struct case_list *list, const struct result_case *result)
{
    *APPEND(list->items, list->count) = result;
}

/* Returns the old case that this one takes the place of, if any. */
static const struct entrant *place(struct changes *changes, const struct entrant *entrant)
{
    struct lineup earlier = changes->old_lineup;
    const struct entrant *old =
        bsearch(entrant, earlier.items, earlier.count, sizeof *earlier.items, by_identity);
    if (status_is_failure(entrant->result->status))
        add_case(&changes->failed, entrant->result);
    else if (!case_is_measured(entrant->result))
        return NULL;
    else if (!old || !case_is_measured(old->result))
        add_case(&changes->only_new, entrant->result);
    else
        *APPEND(changes->matches.items, changes->matches.count) =
            (struct match){.contender = entrant, .baseline = old};
    return old;
}

struct changes changes_between(const struct results *before, const struct results *after,
                               const struct gate *gate)
{
    struct changes changes = {.before = before,
                              .after = after,
                              .old_lineup = lineup_of(before),
                              .lineup = lineup_of(after)};
    qsort(changes.old_lineup.items, before->case_count, sizeof(struct entrant), by_identity);
    lineup_sort(changes.lineup, BY_SERIES | BY_THREADS);

    bool *replaced = NEW(bool, before->case_count);
    for (size_t i = 0; i < changes.lineup.count; i++) {
        const struct entrant *old = place(&changes, &changes.lineup.items[i]);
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
            match->contender->result, match->baseline->result,
            (struct question){metric_throughput, changes.matches.count, gate->drift});
        match->in_cell = match->comparison.outcome;
    }
    matches_conclude(changes.matches, gate);
    return changes;
}

void changes_free(struct changes *changes)
{
    lineup_free(&changes->old_lineup);
    lineup_free(&changes->lineup);
    free(changes->matches.items);
    free(changes->only_old.items);
    free(changes->only_new.items);
    free(changes->failed.items);
}
