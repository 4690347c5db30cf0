/* A ticket lock that gives up the CPU until its number is served.
 *
 * First come, first served, and with more threads than CPUs a hand-off takes a few context switches
 * instead of a few time slices. With CPUs to spare, a waiter is usually inside the system call when
 * its turn comes, and the lock lies idle until it returns. */
#include "locks/spin/ticket.h"

static void acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct ticket *ticket = (struct ticket *)lock;
    uint32_t mine = ticket_draw(ticket);
    while (ticket_ahead(ticket, mine) != 0)
        sched_yield();
}

const struct ls_lock_ops lock_ticket_yield = {
    .name = "ticket-yield",
    .family = "yielding",
    .summary = "a ticket lock that yields the CPU while it waits",
    .source = "Arpaci-Dusseau and Arpaci-Dusseau, Operating Systems: Three Easy Pieces, chapter 28",
    .fairness = LS_FIFO,
    .waiting = LS_YIELDS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct ticket),
    .acquire = acquire,
    .release = ticket_release,
    .try_acquire = ticket_try_acquire,
};
