#include "bench/analysis/compare/matches.h"

#include <math.h>

struct matches matches_take_family(struct matches *rest, struct cases family)
{
    struct matches own = {rest->items, 0};
    for (; rest->count > 0 && rest->items->subject->family == family.items->family; own.count++)
        *rest = (struct matches){rest->items + 1, rest->count - 1};
    return own;
}

/* A gate must not pass for want of evidence: where there is no interval, the ratio decides. */
static bool is_regression(const struct comparison *comparison, const struct gate *gate)
{
    double drift = comparison->paired ? 0 : gate->drift;
    double at_best = isnan(comparison->high) ? comparison->ratio * (1 + drift) : comparison->high;
    return at_best < 1 - gate->tolerance;
}

void matches_conclude(struct matches matches, const struct gate *gate)
{
    for (size_t i = 0; i < matches.count; i++) {
        struct match *match = &matches.items[i];
        match->regression = gate->enabled && is_regression(&match->comparison, gate);
        match->unsettled =
            case_is_unsettled(match->subject->result) || case_is_unsettled(match->baseline->result);
    }
}

bool match_is_probable(const struct match *match)
{
    return match->in_cell >= OUTCOME_FASTER && match->comparison.outcome < OUTCOME_FASTER;
}

struct match_tally matches_tally(struct matches matches)
{
    struct match_tally tally = {0};
    for (size_t i = 0; i < matches.count; i++) {
        const struct match *match = &matches.items[i];
        const struct comparison *comparison = &match->comparison;
        tally.outcomes[comparison->outcome]++;
        tally.intervals += comparison->outcome != OUTCOME_UNKNOWN;
        tally.unpaired += comparison->outcome != OUTCOME_UNKNOWN && !comparison->paired;
        tally.probable += match_is_probable(match);
        tally.unsettled += match->unsettled;
        tally.regressions += match->regression;
        tally.short_of_rounds += comparison->rounds_needed > 0;
        if (comparison->rounds_needed > tally.rounds_needed)
            tally.rounds_needed = comparison->rounds_needed;
    }
    return tally;
}

size_t results_failures(const struct results *results)
{
    size_t count = 0;
    for (size_t i = 0; i < results->case_count; i++)
        count += status_is_failure(results->cases[i].status);
    return count;
}
