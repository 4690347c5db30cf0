/* Exponential back-off: after each failed attempt, stay away for a random time below a limit, and
 * double the limit.
 *
 * The holder keeps the cache line to itself, so throughput under contention is high. It is bought
 * with fairness: the longer a thread has waited the less often it looks, and the last holder
 * usually wins again. The lock may also lie free while every waiter is away. */
#include "locks/spin/word.h"
#include "locks/sync/spin.h"

enum { MIN, MAX };
static const struct ls_setting settings[] = {
    [MIN] = {"min", "the limit on the first delay", LS_NANOSECONDS, 100, 1, 1000000000},
    [MAX] = {"max", "the limit on any delay", LS_NANOSECONDS, 20000, 1, 1000000000},
    {0}};

/* Draws from [0, limit) with a linear congruential generator whose increment differs by thread. */
static uint64_t random_below(struct ls_thread *self, uint64_t limit)
{
    self->scratch[0] = self->scratch[0] * 6364136223846793005U + 2 * (uint64_t)self->index + 1;
    return ((self->scratch[0] >> 32) * limit) >> 32;
}

SLOW_PATH static void back_off_until_taken(struct ls_lock *lock, struct ls_thread *self)
{
    uint64_t limit = self->config->settings[MIN], max = self->config->settings[MAX];
    do {
        if (limit > max)
            limit = max;
        spin_delay(self, random_below(self, limit));
        limit *= 2;
    } while (!word_try_acquire(lock, self));
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    if (!word_take(lock))
        back_off_until_taken(lock, self);
}

const struct ls_lock_ops lock_backoff = {
    .name = "backoff",
    .family = "spin",
    .summary = "test-and-set with random, exponentially growing delays",
    .source = "Anderson, The Performance of Spin Lock Alternatives for Shared-Memory "
              "Multiprocessors, 1990",
    .fairness = LS_UNFAIR,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .settings = settings,
    LOCK_STATE(struct word),
    .acquire = acquire,
    .release = word_release,
    .try_acquire = word_try_acquire,
};
