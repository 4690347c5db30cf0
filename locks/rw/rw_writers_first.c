/* A monitor that counts active and waiting readers and writers, and lets no reader in while a
 * writer is inside or waiting.
 *
 * Writers wait only for the readers already inside, and a stream of writers keeps readers out for
 * ever. Everybody passes twice through the monitor's mutex, so short reads do not scale. */
#include "locks/sync/condition.h"

struct writers_first {
    struct mutex mutex; /* over the rest */
    uint32_t active_readers, waiting_readers, active_writers, waiting_writers;
    struct condition may_read, may_write;
};

static struct writers_first *enter(struct ls_lock *lock)
{
    struct writers_first *rw = (struct writers_first *)lock;
    mutex_acquire(&rw->mutex);
    return rw;
}

static bool is_empty(const struct writers_first *rw)
{
    return rw->active_readers + rw->active_writers == 0;
}

static void acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct writers_first *rw = enter(lock);
    rw->waiting_writers++;
    while (!is_empty(rw))
        condition_wait_mutex(&rw->may_write, &rw->mutex);
    rw->waiting_writers--;
    rw->active_writers++;
    mutex_release(&rw->mutex);
}

static void release(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct writers_first *rw = enter(lock);
    rw->active_writers--;
    if (rw->waiting_writers > 0)
        condition_signal(&rw->may_write);
    else if (rw->waiting_readers > 0)
        condition_broadcast(&rw->may_read);
    mutex_release(&rw->mutex);
}

static bool try_acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct writers_first *rw = enter(lock);
    bool taken = is_empty(rw);
    if (taken)
        rw->active_writers++;
    mutex_release(&rw->mutex);
    return taken;
}

static void acquire_shared(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct writers_first *rw = enter(lock);
    rw->waiting_readers++;
    while (rw->active_writers + rw->waiting_writers > 0)
        condition_wait_mutex(&rw->may_read, &rw->mutex);
    rw->waiting_readers--;
    rw->active_readers++;
    mutex_release(&rw->mutex);
}

static void release_shared(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct writers_first *rw = enter(lock);
    if (--rw->active_readers == 0 && rw->waiting_writers > 0)
        condition_signal(&rw->may_write);
    mutex_release(&rw->mutex);
}

const struct ls_lock_ops lock_rw_writers_first = {
    .name = "rw-writers-first",
    .family = "rw",
    .summary = "a monitor that counts readers and writers; writers can starve readers",
    .source = "Courtois, Heymans and Parnas, Concurrent Control with Readers and Writers, 1971, as "
              "a monitor",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct writers_first),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
    .acquire_shared = acquire_shared,
    .release_shared = release_shared,
};
