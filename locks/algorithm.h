/* What the file of every built-in lock starts from. */
#ifndef LOCKS_ALGORITHM_H
#define LOCKS_ALGORITHM_H

#include "locks/lock.h"

#include <stdatomic.h>

/* The size and alignment of a lock whose state is a `type`, within its ls_lock_ops. */
#define LOCK_STATE(type) .size = sizeof(type), .alignment = _Alignof(type)

/* Declares that `type` is what an algorithm keeps in the payload of its nodes. */
#define NODE_PAYLOAD(type)                                                                         \
    _Static_assert(sizeof(type) <= offsetof(struct ls_node, link), #type " outgrows a node")

/* Declares that two fields of `type`, which different threads write, never travel together. */
#define APART(type, one, other)                                                                    \
    _Static_assert(_Alignof(type) == LS_SEPARATION && offsetof(type, one) / LS_SEPARATION !=       \
                                                          offsetof(type, other) / LS_SEPARATION,   \
                   #one " and " #other " share a pair of cache lines")

#define UNUSED __attribute__((unused))
/* Keeps a function that waits out of line, so that the uncontended path saves no registers. */
#define SLOW_PATH __attribute__((noinline, unused))

/* A spare node, already tied to `lock`. Returns its payload. */
static inline void *node_claim(struct ls_thread *self, const struct ls_lock *lock)
{
    struct ls_node *node = ls_node_take(self);
    ls_node_hold(self, lock, node);
    return node->payload;
}

/* Undoes node_claim and returns the payload, which stays intact until the caller next takes a
 * node. Other threads must be done with it by then. */
static inline void *node_retire(struct ls_thread *self, const struct ls_lock *lock)
{
    struct ls_node *node = ls_node_unhold(self, lock);
    ls_node_give(self, node);
    return node->payload;
}

#endif
