#include "bench/profile/bottleneck.h"

#include <math.h>
#include <string.h>

/* A lock matters from this share of the time that threads wanted to work. All threads' time would
 * not do: a pool of idle threads would hide any lock. */
#define MATTERING_SHARE 0.03
/* It also takes this long, or the longer time in a program that was mostly idle. */
#define LEAST_SECONDS 0.001
#define LEAST_SECONDS_IF_IDLE 0.02
#define LEAST_SAMPLES 5
/* From this share of that time on, what is unexplained or scattered forbids an all-clear. */
#define DOUBTFUL_SHARE 0.1
#define BUSY_RATE 1e5         /* acquisitions in a second of CPU time */
#define SIDE_BY_SIDE_CPUS 1.3 /* in use on average */
#define NEARLY_FREE_SHARE 0.01
#define FULL_SHARE 0.85
#define QUEUED_SHARE 0.25

double profile_busy_seconds(const struct profile *profile)
{
    if (!profile->is_sampled)
        return profile->seconds;
    double busy = fmax(profile->busy_seconds, profile->cpu_seconds / profile->cpus);
    /* A holder that sleeps keeps the program busy, if others wait for it. */
    for (size_t i = 0; i < profile->lock_count; i++)
        busy = fmax(busy, fmin(profile->locks[i].held_seconds, profile->locks[i].wait_seconds));
    /* The estimate is too coarse to be worth a small correction. */
    return busy > 0.8 * profile->seconds ? profile->seconds : busy;
}

double profile_wanted_seconds(const struct profile *profile)
{
    double wanted = isnan(profile->cpu_seconds) ? 0 : profile->cpu_seconds;
    for (size_t i = 0; i < profile->lock_count; i++)
        wanted += profile->locks[i].wait_seconds;
    for (size_t i = 0; i < profile->sampled.count; i++)
        wanted += profile->sampled.items[i].wait_seconds;
    for (size_t i = 0; i < profile->unexplained.count; i++)
        wanted += profile->unexplained.items[i].wait_seconds;
    return fmax(wanted, profile_busy_seconds(profile));
}

static bool passes(const struct profile *profile, double seconds, double share)
{
    double least = fmax(LEAST_SECONDS, fmin(LEAST_SECONDS_IF_IDLE, share * profile->seconds));
    return seconds > fmax(least, share * profile_wanted_seconds(profile));
}

/* The error of a count of samples is about its square root. */
static bool sampled_matters(const struct profile *profile, const struct sampled *lock)
{
    return lock->samples >= LEAST_SAMPLES &&
           passes(profile, sampled_seconds(lock) * (1 - 1.5 / sqrt(lock->samples)),
                  MATTERING_SHARE);
}

static bool is_untried(const struct profile *profile)
{
    bool shares = false;
    for (const struct profile_lock *lock = profile->locks;
         lock && lock < profile->locks + profile->lock_count; lock++)
        shares |=
            lock->threads > lock->count && lock->acquisitions > BUSY_RATE * profile->cpu_seconds;
    for (size_t i = 0; i < profile->unexplained.count; i++)
        shares |= profile->unexplained.items[i].samples >= 3 &&
                  profile->unexplained.items[i].cpu_seconds > 0;
    return shares && profile->queued_seconds > profile->cpu_seconds / 2 &&
           profile->cpu_seconds < SIDE_BY_SIDE_CPUS * profile_busy_seconds(profile);
}

/* A waiter that was woken, but has no CPU yet, still waits as far as the library can see. If the
 * lock was nearly always free and the sampler saw little waiting, that is all its waiting shows. */
static bool waits_were_for_cpus(const struct profile *profile, const struct profile_lock *lock)
{
    return profile->is_sampled && profile->queued_seconds > profile->cpu_seconds / 2 &&
           !lock_costs_by_reading(lock) && lock_held_share(profile, lock) < NEARLY_FREE_SHARE &&
           !passes(profile, profile->time.lock_wait + profile->time.lock_cpu, DOUBTFUL_SHARE);
}

static void decide(const struct profile *profile, struct bottleneck *found)
{
    if (profile->lock_count && passes(profile, lock_cost_seconds(profile->locks), MATTERING_SHARE))
        found->lock = profile->locks;
    found->lacked_cpus = found->lock && waits_were_for_cpus(profile, found->lock);
    if (found->lacked_cpus)
        found->lock = NULL;
    for (size_t i = 0; !found->sampled && i < profile->sampled.count; i++) {
        const struct sampled *lock = &profile->sampled.items[i];
        if (sampled_matters(profile, lock) &&
            (!found->lock || sampled_seconds(lock) > lock_cost_seconds(found->lock)))
            found->sampled = lock, found->lock = NULL;
    }
    const struct thread_time *time = &profile->time;
    bool matters = found->lock || found->sampled;
    found->is_unexplained =
        profile->is_sampled && passes(profile, time->unexplained, DOUBTFUL_SHARE);
    found->is_scattered = profile->is_sampled && !matters &&
                          passes(profile, time->lock_wait + time->lock_cpu, DOUBTFUL_SHARE);
    found->is_untried = profile->is_sampled && !matters && is_untried(profile);
    bool is_clear = !found->is_untried && !found->lacked_cpus && profile->is_sampled &&
                    !profile->doubts.count && !found->is_unexplained && !found->is_scattered;
    found->answer = matters ? A_LOCK_MATTERS : is_clear ? NO_LOCK_MATTERS : CANNOT_TELL;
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
    double share = lock->held_seconds / profile_busy_seconds(profile);
    return share > 1 ? 1 : share;
}

static bool is_replaceable(const struct profile_lock *lock)
{
    static const char *const kinds[] = {"mutex", "adaptive mutex", "recursive mutex",
                                        "error-checking mutex", RWLOCK_KIND};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcmp(lock->kind, kinds[i]) == 0)
            return true;
    return false;
}

struct bottleneck bottleneck_of(const struct profile *profile)
{
    struct bottleneck found = {.bound_over_run = NAN, .bound_over_one_thread = NAN};
    decide(profile, &found);
    if (found.answer == NO_LOCK_MATTERS)
        found.lock = longest_held(profile);
    const struct profile_lock *lock = found.lock;
    if (!lock)
        return found;
    /* The count of threads alone would include those that only set things up. */
    double capacity = profile->cpus * profile_busy_seconds(profile);
    found.cpus_were_full = lock->threads > profile->cpus &&
                           profile->cpu_seconds > FULL_SHARE * capacity &&
                           lock->wait_seconds > QUEUED_SHARE * capacity;
    found.is_replaceable = is_replaceable(lock);
    /* Readers take turns at the lock's cache line, so the writers' holds are not what bounds it. */
    if (!(lock->held_seconds > 0) || lock_costs_by_reading(lock) ||
        (found.answer != A_LOCK_MATTERS && lock->reads > lock->acquisitions / 2))
        return found;
    found.bound_over_run = 1 / lock_held_share(profile, lock);
    double writes = lock->acquisitions - lock->reads, serial = writes * lock->hold.usual_mean;
    double whole = serial + lock->acquisitions * lock->gap.usual_mean +
                   (lock->reads > 0 ? lock->reads * lock->read_hold.usual_mean : 0);
    found.bound_over_one_thread = serial > 0 ? whole / (serial * lock->busiest_share) : NAN;
    return found;
}
