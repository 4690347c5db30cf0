/* Taking an adopted reader-writer lock without waiting for its holders. */
#ifndef BENCH_PRELOAD_REPLACE_RW_TRY_H
#define BENCH_PRELOAD_REPLACE_RW_TRY_H

#include "bench/preload/replace/nap.h"
#include "bench/preload/replace/rw_hold.h"

enum rw_outcome {
    RW_TAKEN,
    RW_IS_HELD,
    RW_IS_OWN, /* the caller holds it for writing */
    RW_UNDECIDED,
    RW_IS_GLIBCS
};

/* One call's attempts at a lock. */
struct rw_attempts {
    struct locker *self;
    struct adopted_rw *rwlock;
    enum rw_mode mode;
    bool may_wait;
    struct nap nap;
    unsigned failures; /* with nobody else near */
};

#define RW_HOLDING (1U << PHASE_HELD | 1U << PHASE_EDITED)

static inline struct hold *rw_search(struct hold *holds, const struct adopted_rw *rwlock,
                                     unsigned phases)
{
    return holds_search(holds, (uintptr_t)rwlock, rwlock->serial, phases);
}

/* `hold` has begun in PHASE_TRYING, and is free again unless the lock is taken. The answer is
 * RW_IS_HELD only if a thread holds or awaits the lock in a mode that stands in the way. */
enum rw_outcome rw_try(struct rw_attempts *attempts, struct hold *hold);

#endif
