/* A lock made of a semaphore, which is made of a lock and a condition variable.
 *
 * It shows what layers cost: each side takes and drops the inner mutex, four atomic instructions in
 * all. A signalled waiter competes with newcomers, so it is unfair. */
#include "locks/sync/zemaphore.h"
#include "locks/algorithm.h"

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    zemaphore_init((struct zemaphore *)lock, 1);
    return 0;
}

static void acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    zemaphore_wait((struct zemaphore *)lock);
}

static void release(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    zemaphore_post((struct zemaphore *)lock);
}

static bool try_acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    return zemaphore_try_wait((struct zemaphore *)lock);
}

const struct ls_lock_ops lock_zemaphore = {
    .name = "zemaphore",
    .family = "blocking",
    .summary = "a binary semaphore made of a mutex and a condition variable",
    .source = "Arpaci-Dusseau and Arpaci-Dusseau, Operating Systems: Three Easy Pieces, chapter 31",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct zemaphore),
    .init = init,
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
