/* Anderson's array lock: a ticket picks a slot in a circular array, its thread spins on that slot
 * alone, and the holder hands over by writing to the next.
 *
 * First come, first served, with one atomic instruction and one cache disturbed per hand-off. The
 * price is space: every lock has a padded slot for every thread. A slot holds the ticket that it
 * admits where the paper has a flag, so it needs no resetting, and zeroed memory admits ticket 0.
 */
#include "locks/algorithm.h"

struct slot {
    _Alignas(LS_SEPARATION) _Atomic uint64_t admits;
};

struct anderson {
    _Atomic uint64_t next; /* too wide to wrap around, so any number of slots will do */
    struct slot slots[];
};

/* What the holder will write, and where. It lies in a private node, off the contended lines. */
struct hand_off {
    struct slot *slot;
    uint64_t ticket;
};
NODE_PAYLOAD(struct hand_off);

/* Returns the slot of `ticket`. */
static struct slot *plan_hand_off(struct ls_lock *lock, struct ls_thread *self, uint64_t ticket)
{
    struct slot *slots = ((struct anderson *)lock)->slots;
    uint64_t count = self->config->threads;
    uint64_t place =
        count & (count - 1) ? ticket % count : ticket & (count - 1); /* dividing is slow */
    struct hand_off *hand_off = node_claim(self, lock);
    *hand_off = (struct hand_off){&slots[place + 1 == count ? 0 : place + 1], ticket + 1};
    return &slots[place];
}

static bool admits(struct slot *slot, uint64_t ticket)
{
    return atomic_load_explicit(&slot->admits, memory_order_acquire) == ticket;
}

/* Tickets are relaxed: only the slots carry the critical section. */
static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct anderson *anderson = (struct anderson *)lock;
    uint64_t ticket = atomic_fetch_add_explicit(&anderson->next, 1, memory_order_relaxed);
    struct slot *slot = plan_hand_off(lock, self, ticket);
    while (!admits(slot, ticket))
        ls_spin(self);
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    const struct hand_off *hand_off = node_retire(self, lock);
    atomic_store_explicit(&hand_off->slot->admits, hand_off->ticket, memory_order_release);
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    struct anderson *anderson = (struct anderson *)lock;
    uint64_t ticket = atomic_load_explicit(&anderson->next, memory_order_relaxed);
    if (admits(plan_hand_off(lock, self, ticket), ticket) &&
        atomic_compare_exchange_strong_explicit(&anderson->next, &ticket, ticket + 1,
                                                memory_order_relaxed, memory_order_relaxed))
        return true;
    node_retire(self, lock);
    return false;
}

const struct ls_lock_ops lock_anderson = {
    .name = "anderson",
    .family = "queue",
    .summary = "a circular array; each waiter spins on its own slot",
    .source = "Anderson, The Performance of Spin Lock Alternatives for Shared-Memory "
              "Multiprocessors, 1990",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct anderson),
    .size_per_thread = sizeof(struct slot),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
