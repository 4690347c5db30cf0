/* The MCS lock: waiters form a linked queue, each spins on its own node, and the holder hands over
 * by writing to the next one. The lock points at the last node, each node at the one behind it, and
 * the first node is the holder's.
 *
 * First come, first served, and a hand-off moves the same few cache lines however many wait. The
 * price is a second atomic instruction without contention: the holder has to prove that nobody is
 * behind it. */
#include "locks/algorithm.h"

struct node {
    _Atomic(struct node *) next; /* written by the thread behind */
    _Atomic bool waits;          /* cleared by the thread ahead */
};
NODE_PAYLOAD(struct node);

struct mcs {
    _Atomic(struct node *) tail; /* NULL when free */
};

SLOW_PATH static void wait_behind(struct node *ahead, struct node *mine, struct ls_thread *self)
{
    atomic_store_explicit(&mine->waits, true, memory_order_relaxed);
    /* Releases, or our `true` could overwrite the hand-off. */
    atomic_store_explicit(&ahead->next, mine, memory_order_release);
    while (atomic_load_explicit(&mine->waits, memory_order_acquire))
        ls_spin(self);
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct node *mine = node_claim(self, lock);
    atomic_store_explicit(&mine->next, NULL, memory_order_relaxed);
    /* Releases, or our NULL could overwrite the link of the thread behind. Acquires the same from
     * the thread ahead, or else the last critical section. */
    struct node *ahead =
        atomic_exchange_explicit(&((struct mcs *)lock)->tail, mine, memory_order_acq_rel);
    if (ahead)
        wait_behind(ahead, mine, self);
}

SLOW_PATH static void hand_over(struct node *mine, struct ls_thread *self)
{
    /* A thread may have swapped the tail, and not yet linked itself. Acquires, so that we see its
     * node as it prepared it. */
    struct node *behind;
    while (!(behind = atomic_load_explicit(&mine->next, memory_order_acquire)))
        ls_spin(self);
    atomic_store_explicit(&behind->waits, false, memory_order_release);
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    struct node *mine = node_retire(self, lock), *last = mine;
    if (atomic_load_explicit(&mine->next, memory_order_relaxed) ||
        !atomic_compare_exchange_strong_explicit(&((struct mcs *)lock)->tail, &last, NULL,
                                                 memory_order_release, memory_order_relaxed))
        hand_over(mine, self);
}

/* Joins only an empty queue, with the orders of acquire. */
static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct node *mine = node_claim(self, lock), *empty = NULL;
    atomic_store_explicit(&mine->next, NULL, memory_order_relaxed);
    if (atomic_compare_exchange_strong_explicit(&((struct mcs *)lock)->tail, &empty, mine,
                                                memory_order_acq_rel, memory_order_relaxed))
        return true;
    node_retire(self, lock);
    return false;
}

const struct ls_lock_ops lock_mcs = {
    .name = "mcs",
    .family = "queue",
    .summary = "a linked queue; each waiter spins on its own node",
    .source = "Mellor-Crummey and Scott, Algorithms for Scalable Synchronization on Shared-Memory "
              "Multiprocessors, 1991",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct mcs),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
