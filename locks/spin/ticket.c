/* The ticket lock: draw a number, and wait until it is served.
 *
 * First come, first served, for one atomic instruction. But all waiters watch one word, so each
 * release sends its cache line to every one of them, and a hand-off slows as the line grows. As in
 * any fair spin lock, one preempted waiter holds up all behind it. The steps are in ticket.h. */
#include "locks/spin/ticket.h"

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    ticket_acquire((struct ticket *)lock, self);
}

const struct ls_lock_ops lock_ticket = {
    .name = "ticket",
    .family = "spin",
    .summary = "draw a number and spin until it is served",
    .source = "Mellor-Crummey and Scott, Algorithms for Scalable Synchronization on Shared-Memory "
              "Multiprocessors, 1991",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct ticket),
    .acquire = acquire,
    .release = ticket_release,
    .try_acquire = ticket_try_acquire,
};
