/* What mutexes and reader-writer locks alike do with the mark of adopted.h. */
#ifndef BENCH_PRELOAD_REPLACE_MARKS_H
#define BENCH_PRELOAD_REPLACE_MARKS_H

#include "bench/preload/glibc.h"
#include "bench/preload/replace/adopted.h"
#include "bench/preload/replace/nap.h"

/* No lock can leave its queue, so a timed lock polls. Under a fair lock it would then never get a
 * turn. After the first of these times it asks newcomers to hold back, for at most the second. */
#define STARVING_NS 1000000
#define HOLDING_BACK_NS 50000000

/* True if the caller has set MARK_AWAITED, which it must clear when it stops polling. */
static inline bool mark_ask_for_turn(_Atomic uint32_t *mark, uint32_t generation,
                                     const struct nap *nap)
{
    return nap_elapsed_ns(nap) > STARVING_NS &&
           atomic_compare_exchange_strong(mark, &generation, generation | MARK_AWAITED);
}

static inline bool mark_holds_back(_Atomic uint32_t *mark, const struct nap *nap)
{
    if (!(RELAXED(*mark) & MARK_AWAITED))
        return false;
    if (nap_elapsed_ns(nap) < HOLDING_BACK_NS)
        return true;
    atomic_fetch_and(mark, ~(uint32_t)MARK_AWAITED);
    return false;
}

/* False if the library has started in the meantime. No lock is adopted before there is a
 * generation, so this never overwrites the mark of one. */
static inline bool mark_enter_early(_Atomic uint32_t *mark)
{
    if (!process_enter_early())
        return false;
    uint32_t seen = atomic_load(mark);
    while (!atomic_load(&wiped.generation))
        if (atomic_compare_exchange_weak(mark, &seen, GENERATION_TAG | MARK_EARLY))
            return true;
    return false;
}

/* Called when the lock is held. Returns 0 to go on polling, or else the caller's error. */
static inline int patience_error(const struct patience *patience)
{
    if (!patience->deadline)
        return patience->wait == WAIT_NEVER ? EBUSY : 0;
    if (!patience_has_valid_deadline(patience))
        return EINVAL;
    struct timespec now, deadline = *patience->deadline;
    clock_gettime(patience->clock, &now);
    bool is_due = now.tv_sec != deadline.tv_sec ? now.tv_sec > deadline.tv_sec
                                                : now.tv_nsec >= deadline.tv_nsec;
    return is_due ? ETIMEDOUT : 0;
}

#endif
