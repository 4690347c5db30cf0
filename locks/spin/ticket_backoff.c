/* A ticket lock with proportional back-off: a waiter knows how many are ahead, and stays off the
 * cache line for about the least time that they can take.
 *
 * Still first come, first served. The delay is not exponential, because a waiter that oversleeps
 * its turn holds up all behind it; for the same reason the next in line never pauses. */
#include "locks/spin/ticket.h"
#include "locks/sync/spin.h"

enum { DELAY };
static const struct ls_setting settings[] = {
    [DELAY] = {"delay", "how long a waiter pauses for each waiter that is ahead of it",
               LS_NANOSECONDS, 50, 0, 1000000},
    {0}};

SLOW_PATH static void await_from_afar(struct ticket *ticket, uint32_t mine,
                                      const struct ls_thread *self)
{
    uint32_t ahead;
    while ((ahead = ticket_ahead(ticket, mine)) > 1)
        spin_delay(self, (ahead - 1) * self->config->settings[DELAY]);
    if (ahead != 0)
        ticket_await(ticket, mine, self);
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    ticket_acquire_with((struct ticket *)lock, self, await_from_afar);
}

const struct ls_lock_ops lock_ticket_backoff = {
    .name = "ticket-backoff",
    .family = "spin",
    .summary = "a ticket lock whose waiters pause in proportion to their place",
    .source = "Mellor-Crummey and Scott, Algorithms for Scalable Synchronization on Shared-Memory "
              "Multiprocessors, 1991",
    .fairness = LS_FIFO,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .settings = settings,
    LOCK_STATE(struct ticket),
    .acquire = acquire,
    .release = ticket_release,
    .try_acquire = ticket_try_acquire,
};
