/* Hemlock: CLH without nodes. Each thread has one mailbox for all its locks. A waiter watches the
 * mailbox of the thread ahead until the address of the lock appears in it, and empties it again.
 *
 * First come, first served, with one word per lock and one per thread. The price is that a release
 * waits for that acknowledgement, since the mailbox may be needed for another lock at once. Both
 * sides poll with atomic updates and not with loads (the paper's "coherence traffic reduction"):
 * each is about to write the line, and this way fetches it once instead of twice. */
#include "locks/algorithm.h"

struct mailbox {
    _Atomic uintptr_t granted; /* the lock being handed over, or 0 */
};

struct hemlock {
    _Atomic(struct mailbox *) tail; /* NULL when free */
};

static struct mailbox *mailbox_of(struct ls_thread *self)
{
    return (struct mailbox *)self->scratch;
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    /* Releases, or the thread behind could find an old grant of this lock in our mailbox. */
    struct mailbox *ahead = atomic_exchange_explicit(&((struct hemlock *)lock)->tail,
                                                     mailbox_of(self), memory_order_acq_rel);
    if (!ahead)
        return;
    for (;;) {
        /* Releases too: once acknowledged, the thread ahead may exit and free its mailbox. */
        uintptr_t granted = (uintptr_t)lock;
        if (atomic_compare_exchange_weak_explicit(&ahead->granted, &granted, 0,
                                                  memory_order_acq_rel, memory_order_relaxed))
            return;
        ls_spin(self);
    }
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    struct mailbox *mailbox = mailbox_of(self), *last = mailbox;
    if (atomic_compare_exchange_strong_explicit(&((struct hemlock *)lock)->tail, &last, NULL,
                                                memory_order_release, memory_order_relaxed))
        return;
    atomic_store_explicit(&mailbox->granted, (uintptr_t)lock, memory_order_release);
    while (atomic_fetch_add_explicit(&mailbox->granted, 0, memory_order_acquire) != 0)
        ls_spin(self);
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct mailbox *empty = NULL;
    return atomic_compare_exchange_strong_explicit(&((struct hemlock *)lock)->tail, &empty,
                                                   mailbox_of(self), memory_order_acq_rel,
                                                   memory_order_relaxed);
}

const struct ls_lock_ops lock_hemlock = {
    .name = "hemlock",
    .family = "queue",
    .summary = "an implicit queue with one word per thread and no nodes",
    .source = "Dice and Kogan, Hemlock: Compact and Scalable Mutual Exclusion, 2021",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE,
    LOCK_STATE(struct hemlock),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
