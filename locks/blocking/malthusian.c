/* The Malthusian lock: one waiter is enough to keep a lock busy, so a holder that sees two moves
 * the first to a passive list, where it falls asleep. A passive thread returns when the queue runs
 * dry.
 *
 * Few threads circulate, so they stay awake and their data stays in cache. That is unfair in the
 * short run. To bound it, every so many hand-offs go to the thread that has been passive longest;
 * the paper draws lots for this, and we count. */
#include "locks/blocking/mcs_park.h"

enum { SPIN, PERIOD };
static const struct ls_setting settings[] = {
    [SPIN] = MCS_PARK_SPIN_SETTING,
    [PERIOD] = {"period",
                "after this many hand-offs, the waiter that was set aside longest gets the lock",
                LS_COUNT, 1000, 1, 1000000000},
    {0}};

struct waiter {
    struct mcs_node node;
    struct waiter *older, *newer; /* while passive; the holder's to use */
};
NODE_PAYLOAD(struct waiter);

struct malthusian {
    struct mcs queue;
    /* The rest is the holder's, and stays off the lines that arrivals write. The lock is never free
     * while a thread is passive. */
    _Alignas(LS_SEPARATION) struct waiter *oldest;
    struct waiter *newest;
    uint64_t overtaken; /* hand-offs past the oldest since it became that */
};
APART(struct malthusian, queue, oldest);

static void make_passive(struct malthusian *lock, struct waiter *waiter)
{
    waiter->older = lock->newest;
    waiter->newer = NULL;
    *(lock->newest ? &lock->newest->newer : &lock->oldest) = waiter;
    lock->newest = waiter;
}

/* Takes `waiter` off the passive list, and puts it in the place of the holder's `node`. */
static struct mcs_node *revive(struct malthusian *lock, struct waiter *waiter,
                               struct mcs_node *node, const struct ls_thread *self)
{
    if (waiter == lock->oldest)
        lock->overtaken = 0;
    *(waiter->older ? &waiter->older->newer : &lock->oldest) = waiter->newer;
    *(waiter->newer ? &waiter->newer->older : &lock->newest) = waiter->older;
    mcs_replace(&lock->queue, node, &waiter->node, self);
    return &waiter->node;
}

/* Returns the next holder, or NULL having freed the lock. */
static struct mcs_node *choose_next(struct malthusian *lock, struct mcs_node *node,
                                    const struct ls_thread *self)
{
    if (lock->oldest && ++lock->overtaken >= self->config->settings[PERIOD])
        return revive(lock, lock->oldest, node, self);
    if (lock->newest && !mcs_next(node)) /* the newest is the likeliest to be still awake */
        return revive(lock, lock->newest, node, self);

    struct mcs_node *next = mcs_leave(&lock->queue, node, NULL, self);
    struct mcs_node *second = next ? mcs_next(next) : NULL;
    if (!second)
        return next;
    make_passive(lock, (struct waiter *)next); /* it is not the tail, so no arrival touches it */
    return second;
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    struct mcs_node *next = choose_next((struct malthusian *)lock, node_retire(self, lock), self);
    if (next)
        unpark(&next->turn);
}

const struct ls_lock_ops lock_malthusian = {
    .name = "malthusian",
    .family = "blocking",
    .summary = "an MCS queue that sets surplus waiters aside to sleep",
    .source = "Dice, Malthusian Locks, 2017",
    .fairness = LS_BOUNDED,
    .waiting = LS_SPINS_THEN_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .settings = settings,
    LOCK_STATE(struct malthusian),
    .acquire = mcs_park_acquire,
    .release = release,
    .try_acquire = mcs_try_acquire,
};
