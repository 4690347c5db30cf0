/* The phase-fair ticket lock: one writer, then all the readers that have gathered, then the next
 * writer. Writers queue on a ticket lock. The first of them bars new readers, and waits until as
 * many have left as had arrived.
 *
 * A reader waits for at most one writer, and a writer for one group of readers per writer ahead.
 * Every reader updates the lock twice, so its cache line limits how far reads scale. The steps are
 * in phase_fair.h. */
#include "locks/rw/phase_fair.h"

const struct ls_lock_ops lock_rw_phase_fair = {
    .name = "rw-phase-fair",
    .family = "rw",
    .summary = "readers and writers take turns; neither starves",
    .source = "Brandenburg and Anderson, Spin-Based Reader-Writer Synchronization for "
              "Multiprocessor Real-Time Systems, 2010",
    .fairness = LS_BOUNDED,
    .waiting = LS_SPINS,
    .flags = LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct phase_fair),
    .acquire = phase_fair_acquire,
    .release = phase_fair_release,
    .try_acquire = phase_fair_try_acquire,
    .acquire_shared = phase_fair_acquire_shared,
    .release_shared = phase_fair_release_shared,
};
