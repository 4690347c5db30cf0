/* Hemlock: CLH without nodes. Each thread has one mailbox for all its locks. A waiter watches the
 * mailbox of the thread ahead until the address of the lock appears in it, and empties it again.
 *
 * First come, first served, with one word per lock and one per thread. The price is that a release
 * waits for that acknowledgement, since the mailbox may be needed for another lock at once.
 *
 * With `ctr=1`, the paper's "coherence traffic reduction", both sides poll with atomic updates and
 * not with loads: each is about to write the line, and this way fetches it once instead of twice.
 * That suits x86. Where an update is an exclusive load and store, the two sides undo each other. */
#include "locks/algorithm.h"

enum { CTR };
static const struct ls_setting settings[] = {
    [CTR] = {"ctr", "whether waiters poll with atomic updates (1) or with plain loads (0)",
             LS_COUNT, 0, 0, 1},
    {0}};

struct mailbox {
    _Atomic uintptr_t granted; /* the lock being handed over, or 0 */
};
NODE_PAYLOAD(struct mailbox);

struct hemlock {
    _Atomic(struct mailbox *) tail; /* NULL when free */
};

/* Others poll the mailbox, so it needs cache lines apart from the thread's context. It lies in a
 * node that stays among the spares, where this algorithm never looks again. */
SLOW_PATH static void open_mailbox(struct ls_thread *self)
{
    struct ls_node *node = ls_node_take(self);
    ls_node_give(self, node);
    atomic_init(&((struct mailbox *)node->payload)->granted, 0);
    self->scratch[0] = (uintptr_t)node->payload;
}

static struct mailbox *mailbox_of(struct ls_thread *self)
{
    if (__builtin_expect(!self->scratch[0], 0))
        open_mailbox(self);
    return (struct mailbox *)(uintptr_t)self->scratch[0];
}

/* The acknowledgement releases: after it, the thread ahead may exit and free its mailbox. */
SLOW_PATH static void await_grant(struct mailbox *ahead, uintptr_t lock,
                                  const struct ls_thread *self)
{
    if (self->config->settings[CTR]) {
        for (uintptr_t granted = lock; !atomic_compare_exchange_weak_explicit(
                 &ahead->granted, &granted, 0, memory_order_acq_rel, memory_order_relaxed);
             granted = lock)
            ls_spin(self);
        return;
    }
    while (atomic_load_explicit(&ahead->granted, memory_order_acquire) != lock)
        ls_spin(self);
    atomic_store_explicit(&ahead->granted, 0, memory_order_release);
}

SLOW_PATH static void grant(struct mailbox *mailbox, uintptr_t lock, const struct ls_thread *self)
{
    atomic_store_explicit(&mailbox->granted, lock, memory_order_release);
    if (self->config->settings[CTR]) {
        volatile uintptr_t zero = 0; /* clang makes a load of adding a constant 0 */
        while (atomic_fetch_add_explicit(&mailbox->granted, zero, memory_order_acquire))
            ls_spin(self);
        return;
    }
    while (atomic_load_explicit(&mailbox->granted, memory_order_acquire))
        ls_spin(self);
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    /* Releases, or the thread behind could find an old grant of this lock in our mailbox. */
    struct mailbox *ahead = atomic_exchange_explicit(&((struct hemlock *)lock)->tail,
                                                     mailbox_of(self), memory_order_acq_rel);
    if (ahead)
        await_grant(ahead, (uintptr_t)lock, self);
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    struct mailbox *mailbox = mailbox_of(self), *last = mailbox;
    if (!atomic_compare_exchange_strong_explicit(&((struct hemlock *)lock)->tail, &last, NULL,
                                                 memory_order_release, memory_order_relaxed))
        grant(mailbox, (uintptr_t)lock, self);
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
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .settings = settings,
    LOCK_STATE(struct hemlock),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
