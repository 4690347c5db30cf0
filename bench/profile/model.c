#include "bench/profile/model.h"

#include <math.h>

#define MOST_LOCKS 100000
#define MOST_SKEW 10
#define LONGEST_NS 1e9
/* Above this share for the busiest, the other locks of a row do not count. */
#define ONLY_LOCK_SHARE 0.95

static double share_of_first(double locks, double skew)
{
    double sum = 0;
    for (unsigned rank = 1; rank <= locks; rank++)
        sum += pow(rank, -skew);
    return 1 / sum;
}

/* The Zipf exponent that gives the first of the locks this share. */
static double skew_for(double locks, double share)
{
    double low = 0, high = MOST_SKEW;
    while (high - low > 0.005)
        *(share_of_first(locks, (low + high) / 2) < share ? &low : &high) = (low + high) / 2;
    return round(low * 100) / 100;
}

/* Uniform work varies by 0.58 of its mean, and exponential by 1. */
static enum spread spread_for(double variation)
{
    return variation < 0.29 ? SPREAD_FIXED : variation < 0.79 ? SPREAD_UNIFORM : SPREAD_EXPONENTIAL;
}

static double or_zero(double value)
{
    return isnan(value) ? 0 : value;
}

static double usable_time(double ns)
{
    return round(fmin(or_zero(ns), LONGEST_NS));
}

static double usable_share(double share)
{
    return fmin(or_zero(share), 1);
}

bool model_of(const struct profile_lock *lock, struct model *model, struct error *error)
{
    const struct durations *hold = isnan(lock->hold.usual_mean) ? &lock->read_hold : &lock->hold;
    if (isnan(hold->usual_mean))
        return FAIL(error, "no hold of %.200s was timed, so there is nothing to model", lock->name);
    bool sleeps = lock->sleeping_share > 0, has_others = lock->busiest_share < ONLY_LOCK_SHARE;
    *model = (struct model){
        .inside_ns = usable_time(sleeps ? lock->awake_hold_ns : hold->usual_mean),
        .outside_ns = usable_time(lock->gap.usual_mean),
        .locks = has_others ? round(fmin(fmax(lock->count, 1), MOST_LOCKS)) : 1,
        .read_share = usable_share(lock->reads / lock->acquisitions),
        .read_hold_ns = usable_time(lock->read_hold.usual_mean),
        .yielding_share = usable_share(lock->yielding_share),
        .sleeping_share = usable_share(lock->sleeping_share),
        .sleep_ns = fmax(1, usable_time(lock->sleep_ns)),
    };
    /* A hold that yields is mostly other threads' time, which the model's yields bring back. */
    if (model->yielding_share > 0.5)
        model->inside_ns = 0;
    double deviation = (sleeps || model->inside_ns == 0 ? 0 : or_zero(hold->usual_deviation)) +
                       or_zero(lock->gap.usual_deviation);
    model->variation = deviation / fmax(1, model->inside_ns + model->outside_ns);
    model->spread = spread_for(model->variation);
    model->skew = model->locks > 1 ? skew_for(model->locks, lock->busiest_share) : 0;
    return true;
}
