/* A futex lock in one word: the top bit says held, and the rest count waiters.
 *
 * Without contention it is one atomic instruction each way and no system call. A release that
 * finds waiters wakes one, which then competes with newcomers, so the lock is unfair. A woken
 * thread counts as a waiter until it gets in, and until then every release enters the kernel. */
#include "locks/sync/futex.h"
#include "locks/algorithm.h"

#define HELD (UINT32_C(1) << 31)

struct futex {
    _Atomic uint32_t word;
};

static bool take(struct futex *futex)
{
    return !(atomic_fetch_or_explicit(&futex->word, HELD, memory_order_acquire) & HELD);
}

/* The count is relaxed: updates of one word have one order, so a release either sees this waiter
 * or comes before its next attempt. */
SLOW_PATH static void sleep_until_taken(struct futex *futex)
{
    atomic_fetch_add_explicit(&futex->word, 1, memory_order_relaxed);
    while (!take(futex)) {
        uint32_t seen = atomic_load_explicit(&futex->word, memory_order_relaxed);
        if (seen & HELD)
            futex_wait(&futex->word, seen);
    }
    atomic_fetch_sub_explicit(&futex->word, 1, memory_order_relaxed);
}

static void acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct futex *futex = (struct futex *)lock;
    if (!take(futex))
        sleep_until_taken(futex);
}

static void release(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    struct futex *futex = (struct futex *)lock;
    if (atomic_fetch_sub_explicit(&futex->word, HELD, memory_order_release) != HELD)
        futex_wake(&futex->word, 1);
}

static bool try_acquire(struct ls_lock *lock, UNUSED struct ls_thread *self)
{
    return take((struct futex *)lock);
}

const struct ls_lock_ops lock_futex = {
    .name = "futex",
    .family = "blocking",
    .summary = "one word: the top bit says held, the rest count waiters",
    .source = "Arpaci-Dusseau and Arpaci-Dusseau, Operating Systems: Three Easy Pieces, chapter 28",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct futex),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
