/* A ticket lock with a waiting array: only the next in line watches the lock. The others each
 * watch a slot, found from lock and ticket, in one array that all locks share.
 *
 * First come, first served, and as small as a ticket lock, but a hand-off disturbs one cache. The
 * holder then bumps the slot of the thread that has become next, which costs a second atomic
 * instruction but delays nobody. Waiters that share a slot merely look at their lock in vain. */
#include "locks/spin/ticket.h"

enum { SLOTS = 4096 };
static _Alignas(LS_SEPARATION) _Atomic uint64_t waiting_array[SLOTS];

/* The odd stride puts neighbouring tickets on different cache lines, and uses every slot. */
static _Atomic uint64_t *slot_of(const struct ticket *ticket, uint32_t number)
{
    return &waiting_array[((uintptr_t)number * 127 ^ (uintptr_t)ticket / 8) % SLOTS];
}

SLOW_PATH static void await_from_afar(struct ticket *ticket, uint32_t mine,
                                      const struct ls_thread *self)
{
    _Atomic uint64_t *slot = slot_of(ticket, mine);
    for (;;) {
        /* Slot first, lock second: if our bump is already in `seen`, we also see its release. */
        uint64_t seen = atomic_load_explicit(slot, memory_order_acquire);
        uint32_t ahead = ticket_ahead(ticket, mine);
        if (ahead == 1)
            ticket_await(ticket, mine, self);
        if (ahead <= 1)
            return;
        while (atomic_load_explicit(slot, memory_order_relaxed) == seen)
            ls_spin(self);
    }
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    ticket_acquire_with((struct ticket *)lock, self, await_from_afar);
}

static void release(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct ticket *ticket = (struct ticket *)lock;
    uint32_t serving = ticket_serve_next(ticket);
    atomic_fetch_add_explicit(slot_of(ticket, serving + 1), 1, memory_order_release);
}

const struct ls_lock_ops lock_twa = {
    .name = "twa",
    .family = "spin",
    .summary = "a ticket lock whose distant waiters spin in a shared array",
    .source = "Dice and Kogan, TWA: Ticket Locks Augmented with a Waiting Array, 2019",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct ticket),
    .acquire = acquire,
    .release = release,
    .try_acquire = ticket_try_acquire,
};
