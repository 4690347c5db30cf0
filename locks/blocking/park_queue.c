/* A queue of parked threads behind a short spin lock, the guard. The holder hands the lock straight
 * to the first of them.
 *
 * First come, first served, and waiting costs no CPU time. But the lock belongs to a thread that is
 * still waking up, so under contention every operation pays for a wake-up: a convoy. */
#include "locks/blocking/park_queue.h"

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    if (park_queue_take_or_guard(lock, self))
        return;
    struct parker parker;
    park_set(&parker.word); /* before the guard drops, for then the unpark can come at any time */
    park_queue_join(lock, self, &parker);
    park(&parker.word);
}

const struct ls_lock_ops lock_park_queue = {
    .name = "park-queue",
    .family = "blocking",
    .summary = "a guard, a queue of parked threads and direct hand-off",
    .source = "Arpaci-Dusseau and Arpaci-Dusseau, Operating Systems: Three Easy Pieces, chapter 28",
    .fairness = LS_FIFO,
    .waiting = LS_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct park_queue),
    .acquire = acquire,
    .release = park_queue_release,
    .try_acquire = park_queue_try_acquire,
};
