#include "bench/preload/record/conditions.h"

#include "bench/preload/record/threads.h"
#include "locks/sync/spin.h"

enum { SETS = 128, WAYS = 8, TIMES = 16 /* with more woken threads, the oldest times are lost */ };

/* One word, so that it changes at once. With no thread in it, any condition may take it. */
union state {
    struct {
        uint16_t asleep, woken;
        uint32_t owner : 24, oldest : 8; /* the index of the oldest time */
    };
    uint64_t word;
};

struct wakings {
    _Alignas(64) _Atomic uint64_t state;
    _Atomic uintptr_t mutex;
    _Atomic uint64_t times[TIMES];
};

static struct wakings table[SETS][WAYS];

/* With the generation, so that the child of a fork does not inherit its parent's sleepers. */
static uint64_t hash_of(const pthread_cond_t *condition)
{
    return hash_with(hash_with(0, current.generation), (uintptr_t)condition);
}

static bool is_empty(union state state)
{
    return !state.asleep && !state.woken;
}

static bool enter(struct wakings *wakings, uint64_t hash, bool may_take)
{
    for (union state seen = {.word = RELAXED(wakings->state)};;) {
        union state next = seen;
        if ((seen.owner != hash >> 40 && !(may_take && is_empty(seen))) ||
            seen.asleep + seen.woken == UINT16_MAX)
            return false;
        next.owner = (uint32_t)(hash >> 40) & 0xffffffU;
        next.asleep++;
        if (atomic_compare_exchange_weak(&wakings->state, &seen.word, next.word))
            return true;
    }
}

struct wakings *condition_enter(const pthread_cond_t *condition, const pthread_mutex_t *mutex)
{
    uint64_t hash = hash_of(condition);
    for (unsigned turn = 0; turn < 2 * WAYS; turn++) {
        struct wakings *wakings = &table[hash % SETS][turn % WAYS];
        if (enter(wakings, hash, turn >= WAYS)) {
            atomic_store_explicit(&wakings->mutex, (uintptr_t)mutex, memory_order_relaxed);
            return wakings;
        }
    }
    return NULL;
}

uint64_t condition_leave(struct wakings *wakings, uint64_t entered_ns, bool was_signalled)
{
    for (union state seen = {.word = atomic_load(&wakings->state)};;) {
        union state next = seen;
        uint64_t woken_ns = 0;
        if (seen.woken && (was_signalled || !seen.asleep)) {
            /* A time from before its wait was another thread's, and would count its sleep. */
            for (unsigned i = 0; i < seen.woken && i < TIMES && woken_ns < entered_ns; i++)
                woken_ns = RELAXED(wakings->times[(seen.oldest + i) % TIMES]);
            next.woken--;
            next.oldest++;
        } else {
            next.asleep = (uint16_t)(next.asleep - (next.asleep > 0));
        }
        if (atomic_compare_exchange_weak(&wakings->state, &seen.word, next.word))
            return woken_ns < entered_ns ? 0 : woken_ns;
    }
}

static bool wake(struct wakings *wakings, uint64_t hash, bool wakes_all)
{
    for (union state seen = {.word = RELAXED(wakings->state)};;) {
        if (seen.owner != hash >> 40 || !seen.asleep)
            return false;
        uint16_t count = wakes_all ? seen.asleep : 1;
        uint64_t now = spin_clock_ns();
        for (unsigned i = 0; i < count && i < TIMES; i++)
            atomic_store_explicit(&wakings->times[(i + seen.oldest + seen.woken) % TIMES], now,
                                  memory_order_relaxed);
        union state next = seen;
        next.asleep = (uint16_t)(next.asleep - count);
        next.woken = (uint16_t)(next.woken + count);
        if (atomic_compare_exchange_weak(&wakings->state, &seen.word, next.word))
            return true;
    }
}

uintptr_t condition_wake(const pthread_cond_t *condition, bool wakes_all)
{
    uint64_t hash = hash_of(condition);
    struct wakings *set = table[hash % SETS];
    for (struct wakings *wakings = set; wakings < set + WAYS; wakings++)
        if (wake(wakings, hash, wakes_all))
            return RELAXED(wakings->mutex);
    return 0;
}
