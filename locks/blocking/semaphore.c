/* A semaphore that starts at 1: waiting acquires and posting releases.
 *
 * It has no owner, so any thread may release it. It costs about what `futex` does, and is as
 * unfair: a newcomer can take the unit while a woken waiter is on its way. */
#include "locks/sync/semaphore.h"
#include "locks/algorithm.h"

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    semaphore_init((struct semaphore *)lock, 1);
    return 0;
}

static void acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    semaphore_wait((struct semaphore *)lock);
}

static void release(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    semaphore_post((struct semaphore *)lock);
}

static bool try_acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    return semaphore_try_wait((struct semaphore *)lock);
}

const struct ls_lock_ops lock_semaphore = {
    .name = "semaphore",
    .family = "blocking",
    .summary = "a binary semaphore on a futex",
    .source = "Dijkstra, Cooperating Sequential Processes, 1965",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct semaphore),
    .init = init,
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
