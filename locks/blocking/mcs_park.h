/* Waiting in an MCS queue by spinning and then parking, for the locks that do. A node's `turn` is
 * the word to park on, and the lock's first setting says how long to spin. */
#ifndef LOCKS_BLOCKING_MCS_PARK_H
#define LOCKS_BLOCKING_MCS_PARK_H

#include "locks/queue/mcs_steps.h"
#include "locks/sync/park.h"

_Static_assert((int)MCS_WAIT == (int)PARK_SET, "joining the queue announces the park");

/* Longer than a wake-up takes. A hand-off to a sleeper delays all behind it by that much, and if
 * they fall asleep in the meantime, the queue never recovers. */
#define MCS_PARK_SPIN_SETTING SPIN_SETTING(20000)

/* The lock's state must start with a struct mcs. */
static inline void mcs_park_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct mcs_node *node = node_claim(self, lock);
    if (!mcs_join((struct mcs *)lock, node))
        park_after_spinning(&node->turn, self, self->config->settings[0]);
}

#endif
