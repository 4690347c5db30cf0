/* An MCS lock whose waiters spin for a time and then sleep on their own node.
 *
 * First come, first served, and as fast as MCS while waits are short. When they are not, the next
 * in line has waited longest and is the likeliest to be asleep, so every hand-off pays for a
 * wake-up. `malthusian` is the answer to that. */
#include "locks/blocking/mcs_park.h"

static const struct ls_setting settings[] = {MCS_PARK_SPIN_SETTING, {0}};

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    struct mcs_node *next = mcs_leave((struct mcs *)lock, node_retire(self, lock), NULL, self);
    if (next)
        unpark(&next->turn);
}

const struct ls_lock_ops lock_mcs_park = {
    .name = "mcs-park",
    .family = "blocking",
    .summary = "an MCS queue whose waiters spin for a time and then sleep",
    .source = "Dice, Malthusian Locks, 2017 (as MCS-STP)",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS_THEN_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .settings = settings,
    LOCK_STATE(struct mcs),
    .acquire = mcs_park_acquire,
    .release = release,
    .try_acquire = mcs_try_acquire,
};
