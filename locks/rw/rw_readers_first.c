/* The first readers-writers solution: the first reader in takes the writers' semaphore for all
 * readers, and the last one out gives it back.
 *
 * A reader waits only for a writer that is already inside. Readers that keep overlapping therefore
 * keep writers out for ever. Each reader also passes twice through a second semaphore, so short
 * reads do not scale. */
#include "locks/algorithm.h"
#include "locks/sync/semaphore.h"

struct readers_first {
    struct semaphore room;  /* held by a writer, or by the readers together */
    struct semaphore count; /* over `readers` */
    uint32_t readers;
};

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    struct readers_first *rw = (struct readers_first *)lock;
    semaphore_init(&rw->room, 1);
    semaphore_init(&rw->count, 1);
    return 0;
}

static void acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    semaphore_wait(&((struct readers_first *)lock)->room);
}

static void release(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    semaphore_post(&((struct readers_first *)lock)->room);
}

static bool try_acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    return semaphore_try_wait(&((struct readers_first *)lock)->room);
}

static void acquire_shared(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct readers_first *rw = (struct readers_first *)lock;
    semaphore_wait(&rw->count);
    if (++rw->readers == 1)
        semaphore_wait(&rw->room); /* with `count` held, which makes later readers wait too */
    semaphore_post(&rw->count);
}

static void release_shared(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct readers_first *rw = (struct readers_first *)lock;
    semaphore_wait(&rw->count);
    if (--rw->readers == 0)
        semaphore_post(&rw->room);
    semaphore_post(&rw->count);
}

const struct ls_lock_ops lock_rw_readers_first = {
    .name = "rw-readers-first",
    .family = "rw",
    .summary = "two semaphores; readers can starve writers",
    .source = "Courtois, Heymans and Parnas, Concurrent Control with Readers and Writers, 1971",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct readers_first),
    .init = init,
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
    .acquire_shared = acquire_shared,
    .release_shared = release_shared,
};
