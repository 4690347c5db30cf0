/* How the waiters of `tuned` compete while they are awake. Unless the lock is crowded, a waiter
 * should take it the moment it is free. Nothing here bears on correctness. */
#include "locks/blocking/tuned_crowd.h"
#include "locks/sync/spin.h"

enum {
    TURNS_PER_RACE = 2,
    SPACED_POLLS = 3,
    FIRST_PAUSE_NS = 64,
    COLLISIONS_PER_SURVEY = 128, /* a new thread starts at 1, and doubles that */
    SPINS_WHILE_OVERTAKEN = 2,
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
        /* It took the lock on the CPU that we now have. */
        if (atomic_load_explicit(&lock->held, memory_order_relaxed) == tuned_cpu_tag())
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

bool tuned_spin(struct tuned *lock, struct ls_thread *self)
{
    struct tuned_memory *memory = tuned_memory_of(self);
    uint64_t spin_ns = self->config->settings[TUNED_SPIN];
    uint32_t collisions = ++memory->collisions;
    bool surveys = collisions % COLLISIONS_PER_SURVEY == 0 || !(collisions & (collisions - 1));
    uint64_t pause = surveys ? TUNED_SURVEY_NS : 0;
    if (spin_ns && tuned_is_crowded(lock, memory)) {
        tuned_offer_cpu(self);
        pause = TUNED_LONGEST_PAUSE_NS;
    }
    enum race outcome = OVERTAKEN;
    for (uint64_t paused = 0; outcome == OVERTAKEN && paused < SPINS_WHILE_OVERTAKEN * spin_ns;
         paused += pause) {
        if (pause >= TUNED_SURVEY_NS)
            tuned_survey(lock, self, pause);
        else if (pause)
            spin_delay(self, pause);
        outcome = race(lock, self, time_to_spin(spin_ns, memory->failures));
        pause = longer(pause);
    }
    memory->failures = outcome == WON ? 0 : memory->failures + (outcome == HELD_TOO_LONG);
    return outcome == WON;
}
