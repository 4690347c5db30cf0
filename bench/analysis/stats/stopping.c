/* An interval that is narrow by luck misses more often than its level says, and a rule that stops
 * at the first narrow one collects that luck. So the looks are few, and each falls on a number of
 * rounds where the interval has coverage to spare: the last before it moves inwards by one trial.
 * The rule never sees a difference between cases, so it cannot stop because one looks real. */
#include "bench/analysis/stats/stopping.h"

#include "bench/analysis/stats/ranks.h"
#include "bench/analysis/stats/summary.h"

#define FIRST_LOOK 11

bool stopping_is_precise(const struct result_case *result, double precision)
{
    return estimate_margin(metric_estimate(metric_for(metric_throughput, result), result)) <=
           precision;
}

static size_t next_look(size_t look)
{
    size_t rounds = look + look / 2;
    size_t depth = ranks_sign_cut(rounds, RISK).depth;
    while (ranks_sign_cut(rounds + 1, RISK).depth == depth)
        rounds++;
    return rounds;
}

bool stopping_may_look(unsigned rounds)
{
    size_t look = FIRST_LOOK;
    while (look < rounds)
        look = next_look(look);
    return look == rounds;
}
