/* How the waiters of `tuned` compete while they are awake. Unless the lock is crowded, a waiter
 * should take it the moment it is free. Nothing here bears on correctness.
 *
 * Two bounds limit the CPU time of waiters. A spin ends after `spin`, pauses included. And only
 * `spinners` waiters may go on for longer than a sleep would cost; the others sleep. */
#include "locks/blocking/tuned_crowd.h"
#include "locks/sync/spin.h"

enum {
    TURNS_PER_RACE = 2,
    SPACED_POLLS = 3,
    FIRST_PAUSE_NS = 64,
    COLLISIONS_PER_SURVEY = 128, /* a new thread starts at 1, and doubles that */
    SHORT_SPIN_NS = 2000,
    FAILURES_FORGIVEN = 2,
    MOST_HALVINGS = 4,
    FAILURES_PER_WHOLE_SPIN = 16
};

/* Exponential back-off (Anderson, "The Performance of Spin Lock Alternatives for Shared-Memory
 * Multiprocessors", 1990), which keeps hundreds of waiters from rushing at each release. */
static uint64_t longer(uint64_t pause)
{
    uint64_t doubled = pause ? 2 * pause : FIRST_PAUSE_NS;
    return doubled < TUNED_LONGEST_PAUSE_NS ? doubled : TUNED_LONGEST_PAUSE_NS;
}

enum race { WON, OVERTAKEN, HELD_TOO_LONG, HOLDER_NOT_RUNNING };

/* Polls through the next few releases. One would not do: a holder counts its release just before it
 * makes it. */
static enum race race(struct tuned *lock, const struct ls_thread *self, uint64_t spin_ns)
{
    struct spin_budget budget = {.ns = spin_ns};
    uint16_t start = tuned_turns(lock);
    for (unsigned poll = 0; !tuned_take(lock); poll++) {
        if ((uint16_t)(tuned_turns(lock) - start) >= TURNS_PER_RACE)
            return OVERTAKEN;
        if (tuned_was_taken_here(lock))
            return HOLDER_NOT_RUNNING;
        /* A poll delays a release that is under way. That tells on a short critical section; after
         * a long one, it matters more to see the release at once. */
        unsigned gap = poll < SPACED_POLLS ? 1U << poll : 1;
        for (unsigned i = 0; i < gap; i++)
            if (!spin_within(&budget, self))
                return HELD_TOO_LONG;
    }
    return WON;
}

/* Each spin that fails halves the next, but now and then a whole one finds out if that still holds.
 */
static uint64_t time_to_spin(uint64_t spin_ns, uint32_t failures)
{
    if (failures <= FAILURES_FORGIVEN || failures % FAILURES_PER_WHOLE_SPIN == 0)
        return spin_ns;
    uint32_t halvings = failures - FAILURES_FORGIVEN;
    return spin_ns >> (halvings < MOST_HALVINGS ? halvings : MOST_HALVINGS);
}

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* Pauses and races in turn, for at most `ns` in all. `pause` is the next pause to make. */
static enum race compete(struct tuned *lock, struct ls_thread *self, uint64_t ns, uint64_t *pause)
{
    uint64_t longest_race =
        time_to_spin(self->config->settings[TUNED_SPIN], tuned_memory_of(self)->failures);
    enum race outcome = OVERTAKEN;
    for (uint64_t start = spin_clock_ns(), spent = 0; spent + *pause < ns;
         spent = spin_clock_ns() - start) {
        if (*pause >= TUNED_SURVEY_NS)
            tuned_survey(lock, self, *pause);
        else if (*pause)
            spin_delay(self, *pause);
        outcome = race(lock, self, least(longest_race, ns - spent - *pause));
        if (outcome != OVERTAKEN)
            break;
        *pause = longer(*pause);
    }
    return outcome;
}

bool tuned_spin(struct tuned *lock, struct ls_thread *self)
{
    struct tuned_memory *memory = tuned_memory_of(self);
    struct tuned_bucket *bucket = tuned_bucket_of(lock);
    uint64_t left = self->config->settings[TUNED_SPIN];
    uint32_t collisions = ++memory->collisions;
    bool surveys = collisions % COLLISIONS_PER_SURVEY == 0 || !(collisions & (collisions - 1));
    uint64_t pause = least(surveys ? TUNED_SURVEY_NS : 0, left / 2);
    enum race outcome = OVERTAKEN;
    if (left && tuned_is_crowded(lock, memory)) {
        tuned_offer_cpu(self);
        pause = least(TUNED_LONGEST_PAUSE_NS, left / 2);
    } else {
        outcome = compete(lock, self, least(left, SHORT_SPIN_NS), &pause);
        left -= least(left, SHORT_SPIN_NS);
        pause = outcome == OVERTAKEN ? pause : 0;
    }
    if (outcome != WON && outcome != HOLDER_NOT_RUNNING && left &&
        tuned_join_spinners(bucket, self->config->settings[TUNED_SPINNERS])) {
        outcome = compete(lock, self, left, &pause);
        atomic_fetch_sub_explicit(&bucket->spinners, 1, memory_order_relaxed);
        memory->failures += outcome == HELD_TOO_LONG;
    }
    if (outcome == WON)
        memory->failures = 0;
    return outcome == WON;
}
