#include "locks/blocking/tuned_crowd.h"

#include "locks/sync/spin.h"

enum {
    LONGEST_MISS_NS = 400, /* anything slower was an interrupt */
    FEWEST_MISSES_PER_MOVE = 2,
    MOST_MISSES_PER_MOVE = 16,
    /* Over a shorter time, turns are too few to count; after a longer one, the count is stale. */
    SHORTEST_SHARING_NS = 20000,
    LONGEST_SHARING_NS = 4000000,
    ASIDES_PER_YIELD = 2
};

static uint32_t running_mean(uint32_t mean, int64_t sample, uint32_t most)
{
    uint32_t bounded = sample < 0 ? 0 : sample > most ? most : (uint32_t)sample;
    return mean ? (3 * mean + bounded) / 4 : bounded;
}

/* Times the turns since the last survey, if this thread has competed for them. */
static void time_shared_turns(const struct tuned *lock, struct tuned_memory *memory, uint16_t turn)
{
    uint64_t ns = spin_clock_ns() - memory->surveyed_ns;
    uint16_t turns = (uint16_t)(turn - memory->surveyed_turn);
    if (memory->surveyed != lock || ns > LONGEST_SHARING_NS)
        memory->shared_turn_ns = 0;
    else if (!memory->is_crowded && ns >= SHORTEST_SHARING_NS)
        memory->shared_turn_ns = (uint32_t)ns / (turns + 1U);
}

void tuned_survey(const struct tuned *lock, struct ls_thread *self, uint64_t ns)
{
    struct tuned_memory *memory = tuned_memory_of(self);
    uint16_t before = tuned_turns(lock);
    uint64_t start = spin_clock_ns();
    time_shared_turns(lock, memory, before);
    spin_delay(self, ns);
    /* The first two readings tell what the clock itself adds to the next two. */
    uint64_t first = spin_clock_ns(), second = spin_clock_ns();
    uint16_t after = tuned_turns(lock);
    uint64_t third = spin_clock_ns(), turns = (uint16_t)(after - before);
    if (turns > 0)
        memory->miss_ns =
            running_mean(memory->miss_ns, (int64_t)(third - second) - (int64_t)(second - first),
                         LONGEST_MISS_NS);
    /* A move takes at least two misses. Whether the data's make it longer than a turn shows in
     * turns that are no slower without this thread; the margin keeps noise from undoing that. */
    uint64_t shared =
        memory->shared_turn_ns + (memory->is_crowded ? memory->shared_turn_ns / 8 : 0);
    uint64_t least = (uint64_t)FEWEST_MISSES_PER_MOVE * memory->miss_ns;
    uint64_t most = (uint64_t)MOST_MISSES_PER_MOVE * memory->miss_ns;
    memory->is_crowded =
        turns * (shared < least || shared > most ? least : shared) > second - start;
    memory->surveyed = lock;
    if (!memory->is_crowded) {
        memory->surveyed_ns = third;
        memory->surveyed_turn = after;
    }
}

/* This gives the threads that share its CPU their turns far sooner than time slices would. A
 * real-time thread that yields might not get its CPU back for a long time. */
void tuned_offer_cpu(struct ls_thread *self)
{
    if (++tuned_memory_of(self)->asides % ASIDES_PER_YIELD == 0 && !tuned_priority())
        sched_yield();
}
