/* The reciprocating lock: arrivals push themselves on a stack. When the current batch is used up,
 * the holder detaches the whole stack as the next batch, and each of its threads hands over to the
 * one below.
 *
 * Last come, first served within a batch, but batches go in order, so no thread overtakes another
 * twice. Waiters spin on their own nodes as in MCS, yet the swap tells each its successor, so there
 * is no link to write and a release never waits. */
#include "locks/algorithm.h"

struct element {
    /* NULL until the lock is ours. Then the value that lies below the last thread of our batch:
     * DETACHED, or the element of a thread that found the lock free. That thread has long gone, so
     * this is only ever compared. */
    _Atomic(struct element *) bottom;
    struct element *below; /* private */
};
NODE_PAYLOAD(struct element);

/* Held, and nobody has arrived since the stack was last detached. */
#define DETACHED ((struct element *)1)

struct reciprocating {
    _Atomic(struct element *) top; /* NULL when free */
};

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct element *element = node_claim(self, lock);
    atomic_store_explicit(&element->bottom, NULL, memory_order_relaxed);
    /* Releases, or our NULL could overwrite the hand-off. Acquires the same from the thread below,
     * or else the last critical section. */
    element->below = atomic_exchange_explicit(&((struct reciprocating *)lock)->top, element,
                                              memory_order_acq_rel);
    if (element->below)
        while (!atomic_load_explicit(&element->bottom, memory_order_acquire))
            ls_spin(self);
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    _Atomic(struct element *) *top = &((struct reciprocating *)lock)->top;
    struct element *element = node_retire(self, lock), *next = element->below;
    struct element *bottom = atomic_load_explicit(&element->bottom, memory_order_relaxed);
    if (next == bottom) {
        /* The batch ends with us. If we found the lock free, both are NULL, and any arrivals lie on
         * our own element. */
        bottom = next ? DETACHED : element;
        struct element *no_arrivals = bottom;
        if (atomic_compare_exchange_strong_explicit(top, &no_arrivals, NULL, memory_order_release,
                                                    memory_order_relaxed))
            return;
        next = atomic_exchange_explicit(top, DETACHED, memory_order_acquire);
    }
    atomic_store_explicit(&next->bottom, bottom, memory_order_release);
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct element *element = node_claim(self, lock), *empty = NULL;
    atomic_store_explicit(&element->bottom, NULL, memory_order_relaxed);
    element->below = NULL;
    if (atomic_compare_exchange_strong_explicit(&((struct reciprocating *)lock)->top, &empty,
                                                element, memory_order_acquire,
                                                memory_order_relaxed))
        return true;
    node_retire(self, lock);
    return false;
}

const struct ls_lock_ops lock_reciprocating = {
    .name = "reciprocating",
    .family = "queue",
    .summary = "arrivals pile up on a stack, which is then served as a batch",
    .source = "Dice and Kogan, Reciprocating Locks, 2025",
    .fairness = LS_BOUNDED,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct reciprocating),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
