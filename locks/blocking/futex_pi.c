/* A priority-inheriting futex. The word holds its owner's thread ID, so that the kernel knows whom
 * to lend a waiter's priority: a thread of middle priority then cannot keep a low holder, and with
 * it a high waiter, off the CPU.
 *
 * Without contention it is one compare-and-swap each way. With it, the kernel marks the word and
 * does every hand-off itself, by priority, which is slow and no promise of fairness. */
#include "locks/algorithm.h"
#include "locks/sync/futex.h"

#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

struct futex_pi {
    _Atomic uint32_t owner; /* 0 when free */
};

static uint32_t thread_id(struct ls_thread *self)
{
    if (__builtin_expect(self->scratch[0] == 0, 0))
        self->scratch[0] = (uint64_t)syscall(SYS_gettid);
    return (uint32_t)self->scratch[0];
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    uint32_t nobody = 0;
    return atomic_compare_exchange_strong_explicit(&((struct futex_pi *)lock)->owner, &nobody,
                                                   thread_id(self), memory_order_acquire,
                                                   memory_order_relaxed);
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    _Atomic uint32_t *owner = &((struct futex_pi *)lock)->owner;
    if (try_acquire(lock, self))
        return;
    /* The kernel refuses when it lacks memory, finds a deadlock or gives up on a long chain of
     * owners. Acquiring cannot fail, so we wait, as we would for any other lock. */
    while (futex_lock_pi(owner) != 0)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    (void)atomic_load_explicit(owner, memory_order_acquire); /* see release */
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    _Atomic uint32_t *owner = &((struct futex_pi *)lock)->owner;
    uint32_t unmarked = thread_id(self);
    if (atomic_compare_exchange_strong_explicit(owner, &unmarked, 0, memory_order_release,
                                                memory_order_relaxed))
        return;
    /* C11 knows nothing of the kernel's hand-off. This update, which changes nothing, and the load
     * in acquire state the order in its terms. */
    atomic_fetch_or_explicit(owner, 0, memory_order_release);
    futex_unlock_pi(owner);
}

const struct ls_lock_ops lock_futex_pi = {
    .name = "futex-pi",
    .family = "blocking",
    .summary = "a futex whose holder inherits the priority of its waiters",
    .source = "Sha, Rajkumar and Lehoczky, Priority Inheritance Protocols, 1990; futex(2)",
    .fairness = LS_UNFAIR,
    .waiting = LS_SLEEPS,
    .flags = LS_INHERITS_PRIORITY | LS_FREE_AFTER_RELEASE,
    .unavailable = futex_pi_unavailable,
    LOCK_STATE(struct futex_pi),
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
};
