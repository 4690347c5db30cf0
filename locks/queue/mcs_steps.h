/* The MCS queue (mcs.c) taken apart into steps, for the locks that put them together differently.
 */
#ifndef LOCKS_QUEUE_MCS_STEPS_H
#define LOCKS_QUEUE_MCS_STEPS_H

#include "locks/algorithm.h"

enum { MCS_WAIT, MCS_GO };

struct mcs_node {
    _Atomic(struct mcs_node *) next; /* written by the thread behind */
    _Atomic uint32_t turn;           /* MCS_WAIT until the thread ahead writes anything else */
};
NODE_PAYLOAD(struct mcs_node);

struct mcs {
    _Atomic(struct mcs_node *) tail; /* NULL when free */
};

static inline void mcs_set_next(struct mcs_node *node, struct mcs_node *next)
{
    atomic_store_explicit(&node->next, next, memory_order_relaxed);
}

/* Acquires, so that the caller sees the node behind as its thread prepared it. */
static inline struct mcs_node *mcs_next(struct mcs_node *node)
{
    return atomic_load_explicit(&node->next, memory_order_acquire);
}

static inline void mcs_link(struct mcs_node *ahead, struct mcs_node *node)
{
    atomic_store_explicit(&node->turn, MCS_WAIT, memory_order_relaxed);
    /* Releases, or our MCS_WAIT could overwrite the hand-off. */
    atomic_store_explicit(&ahead->next, node, memory_order_release);
}

/* Puts `node` last. True if it is also first; if not, the caller must wait for its turn. */
static inline bool mcs_join(struct mcs *mcs, struct mcs_node *node)
{
    mcs_set_next(node, NULL);
    /* Releases, or our NULL could overwrite the link of the thread behind. Acquires the same from
     * the thread ahead, or else the last critical section. */
    struct mcs_node *ahead = atomic_exchange_explicit(&mcs->tail, node, memory_order_acq_rel);
    if (__builtin_expect(ahead == NULL, 1))
        return true;
    mcs_link(ahead, node);
    return false;
}

/* Joins only an empty queue. */
static inline bool mcs_try_join(struct mcs *mcs, struct mcs_node *node)
{
    struct mcs_node *empty = NULL;
    mcs_set_next(node, NULL);
    return atomic_compare_exchange_strong_explicit(&mcs->tail, &empty, node, memory_order_acq_rel,
                                                   memory_order_relaxed);
}

/* Spins for the turn, and returns what mcs_hand_over passed. */
SLOW_PATH static uint32_t mcs_await_turn(struct mcs_node *node, const struct ls_thread *self)
{
    uint32_t turn;
    while ((turn = atomic_load_explicit(&node->turn, memory_order_acquire)) == MCS_WAIT)
        ls_spin(self);
    return turn;
}

static inline void mcs_hand_over(struct mcs_node *next, uint32_t turn)
{
    atomic_store_explicit(&next->turn, turn, memory_order_release);
}

/* Waits for the successor of `node`, which has swapped the tail and is about to link itself. */
SLOW_PATH static struct mcs_node *mcs_await_next(struct mcs_node *node,
                                                 const struct ls_thread *self)
{
    struct mcs_node *next;
    while (!(next = mcs_next(node)))
        ls_spin(self);
    return next;
}

/* Returns the node behind the holder's. If there is none, makes `tail` the last node instead, in
 * the step that proves it, and returns NULL. A NULL `tail` thus frees the lock. */
static inline struct mcs_node *mcs_leave(struct mcs *mcs, struct mcs_node *node,
                                         struct mcs_node *tail, const struct ls_thread *self)
{
    struct mcs_node *next = mcs_next(node), *last = node;
    if (next || atomic_compare_exchange_strong_explicit(&mcs->tail, &last, tail,
                                                        memory_order_release, memory_order_relaxed))
        return next;
    return mcs_await_next(node, self);
}

/* Puts the chain of waiters that ends with `last` in the place of the holder's node. */
static inline void mcs_replace(struct mcs *mcs, struct mcs_node *node, struct mcs_node *last,
                               const struct ls_thread *self)
{
    mcs_set_next(last, NULL);
    struct mcs_node *next = mcs_leave(mcs, node, last, self);
    if (next)
        mcs_set_next(last, next);
}

/* Leaves, and passes `turn` to the thread behind if there is one. */
static inline void mcs_pass(struct mcs *mcs, struct mcs_node *node, uint32_t turn,
                            const struct ls_thread *self)
{
    struct mcs_node *next = mcs_leave(mcs, node, NULL, self);
    if (next)
        mcs_hand_over(next, turn);
}

/* The lock's state must start with a struct mcs. */
static inline bool mcs_try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    if (mcs_try_join((struct mcs *)lock, node_claim(self, lock)))
        return true;
    node_retire(self, lock);
    return false;
}

#endif
