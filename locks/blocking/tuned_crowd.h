/* Whether a waiter of `tuned` does best to stand aside. Nothing here bears on
 * correctness.
 *
 * A change of hands moves the lock and the data between caches. Where the others get through a turn
 * in less time than that takes, one more competitor only slows them, and so does each look at the
 * lock: the lock is crowded. A move costs from 20 ns to several microseconds, with where threads
 * run and how much they touch, so a waiter measures and assumes nothing. */
#ifndef LOCKS_BLOCKING_TUNED_CROWD_H
#define LOCKS_BLOCKING_TUNED_CROWD_H

#include "locks/blocking/tuned.h"

enum {
    TUNED_SURVEY_NS = 1000, /* a pause this long is enough to count turns over */
    TUNED_LONGEST_PAUSE_NS = 16000
};

/* What a thread remembers between waits, in its scratch. */
struct __attribute__((may_alias)) tuned_memory {
    const struct tuned *surveyed; /* only ever compared */
    uint64_t surveyed_ns;         /* when it last did, and went back to competing */
    uint32_t shared_turn_ns;      /* a turn of that lock while this thread competed; 0: unknown */
    uint32_t miss_ns;             /* a running mean of what a look at a lock in use costs */
    uint32_t collisions, asides;
    uint32_t failures; /* spins in a row that ran out of time */
    uint16_t surveyed_turn;
    bool is_crowded;
};
_Static_assert(sizeof(struct tuned_memory) <= sizeof(((struct ls_thread *)0)->scratch),
               "too large");

static inline struct tuned_memory *tuned_memory_of(struct ls_thread *self)
{
    return (struct tuned_memory *)self->scratch;
}

static inline bool tuned_is_crowded(const struct tuned *lock, const struct tuned_memory *memory)
{
    return memory->surveyed == lock && memory->is_crowded;
}

/* Leaves the lock alone for `ns`, and notes whether it is better off that way. */
void tuned_survey(const struct tuned *lock, struct ls_thread *self, uint64_t ns);
/* A thread calls this when it is about to stand aside, and has no use for its CPU meanwhile. */
void tuned_offer_cpu(struct ls_thread *self);

#endif
