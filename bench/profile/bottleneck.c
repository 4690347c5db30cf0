#include "bench/profile/bottleneck.h"

#include <math.h>
#include <string.h>

/* Waiting matters from this share of both the run's time and of the time that threads wanted to
 * work. All threads' time would not do: a pool of idle threads would hide any lock. */
#define MATTERING_SHARE 0.03
#define LEAST_SECONDS 0.001
#define FULL_SHARE 0.85
#define QUEUED_SHARE 0.25

static bool matters(const struct profile *profile, const struct profile_lock *lock)
{
    double wanted = isnan(profile->cpu_seconds) ? 0 : profile->cpu_seconds;
    for (size_t i = 0; i < profile->lock_count; i++)
        wanted += profile->locks[i].wait_seconds;
    return lock_cost_seconds(lock) >
           fmax(LEAST_SECONDS, MATTERING_SHARE * fmax(wanted, profile->seconds));
}

static const struct profile_lock *longest_held(const struct profile *profile)
{
    const struct profile_lock *found = NULL;
    for (size_t i = 0; i < profile->lock_count; i++) {
        const struct profile_lock *lock = &profile->locks[i];
        /* If no thread waited and there is a lock for each, every lock may be private. */
        bool is_shared = lock->contended > 0 || lock->threads > lock->count;
        if (is_shared && (!found || lock->held_seconds > found->held_seconds))
            found = lock;
    }
    return found;
}

double lock_held_share(const struct profile *profile, const struct profile_lock *lock)
{
    double share = lock->held_seconds / profile->seconds;
    return share > 1 ? 1 : share;
}

struct bottleneck bottleneck_of(const struct profile *profile)
{
    struct bottleneck found = {.bound_over_run = NAN, .bound_over_one_thread = NAN};
    found.matters = profile->lock_count && matters(profile, &profile->locks[0]);
    const struct profile_lock *lock = found.lock =
        found.matters ? &profile->locks[0] : longest_held(profile);
    if (!lock)
        return found;
    /* The count of threads alone would include those that only set things up. */
    double capacity = profile->cpus * profile->seconds;
    found.cpus_were_full = lock->threads > profile->cpus &&
                           profile->cpu_seconds > FULL_SHARE * capacity &&
                           lock->wait_seconds > QUEUED_SHARE * capacity;
    found.is_replaceable =
        strcmp(lock->kind, "mutex") == 0 || strcmp(lock->kind, "adaptive mutex") == 0;
    /* Readers take turns at the lock's cache line, so the writers' holds are not what bounds it. */
    if (!(lock->held_seconds > 0) || lock_costs_by_reading(lock) ||
        (!found.matters && lock->reads > lock->acquisitions / 2))
        return found;
    found.bound_over_run = 1 / lock_held_share(profile, lock);
    double writes = lock->acquisitions - lock->reads, serial = writes * lock->hold.usual_mean;
    double whole = serial + lock->acquisitions * lock->gap.usual_mean +
                   (lock->reads > 0 ? lock->reads * lock->read_hold.usual_mean : 0);
    found.bound_over_one_thread = serial > 0 ? whole / (serial * lock->busiest_share) : NAN;
    return found;
}
