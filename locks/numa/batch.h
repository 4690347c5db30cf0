/* What the NUMA-aware locks share: a bound on how long a lock stays within one node. It has one
 * initial value, so that they are compared at equal fairness. */
#ifndef LOCKS_NUMA_BATCH_H
#define LOCKS_NUMA_BATCH_H

#include "locks/queue/mcs_steps.h"

static const struct ls_setting batch_settings[] = {
    {"batch", "how many times in a row one NUMA node may get the lock while another waits",
     LS_COUNT, 64, 1, 1000000000},
    {0}};

static inline uint64_t batch_limit(const struct ls_thread *self)
{
    return self->config->settings[0];
}

/* For a local MCS queue under an outer lock. The holder's `turn` counts the holders of this batch
 * from 1. A hand-off passes the next count, and the outer lock with it, or else NEW_BATCH. */
#define NEW_BATCH UINT32_MAX

static inline void batch_start(struct mcs_node *node)
{
    atomic_store_explicit(&node->turn, 1, memory_order_relaxed);
}

/* Waits to be first in the local queue. False if the caller must still take the outer lock. */
static inline bool batch_join(struct mcs *local, struct mcs_node *node,
                              const struct ls_thread *self)
{
    if (!mcs_join(local, node) && mcs_await_turn(node, self) != NEW_BATCH)
        return true;
    batch_start(node);
    return false;
}

/* Joins only an empty local queue. The caller must still take the outer lock. */
static inline bool batch_try_join(struct mcs *local, struct mcs_node *node)
{
    batch_start(node);
    return mcs_try_join(local, node);
}

/* Passes both locks to a local waiter. False if there is none, or if the batch is full. */
static inline bool batch_continue(struct mcs_node *node, const struct ls_thread *self)
{
    uint32_t count = atomic_load_explicit(&node->turn, memory_order_relaxed);
    struct mcs_node *next = mcs_next(node);
    if (!next || count >= batch_limit(self))
        return false;
    mcs_hand_over(next, count + 1);
    return true;
}

/* Releases the local queue without the outer lock. */
static inline void batch_end(struct mcs *local, struct mcs_node *node, const struct ls_thread *self)
{
    mcs_pass(local, node, NEW_BATCH, self);
}

#endif
