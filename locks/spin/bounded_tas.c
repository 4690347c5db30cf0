/* Test-and-set with bounded waiting: a waiter raises its flag, and the holder looks round the
 * circle of flags and hands the lock, still set, to the first that it finds.
 *
 * With n threads, a waiter is overtaken at most n - 1 times. Every release reads up to n flags. */
#include "locks/spin/word.h"

struct bounded_tas {
    struct word word;
    _Atomic bool waiting[]; /* raised by its thread; lowered by whoever holds the lock */
};

/* Raising and finding a flag are relaxed. A holder that misses one frees the word, which its
 * thread watches as well; one that finds a flag cannot find it stale, because the last lowering
 * happened within an earlier critical section. */
static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    if (word_take(lock))
        return;
    _Atomic bool *waiting = &((struct bounded_tas *)lock)->waiting[self->index];
    atomic_store_explicit(waiting, true, memory_order_relaxed);
    while (atomic_load_explicit(waiting, memory_order_acquire)) {
        if (word_try_acquire(lock, self)) {
            atomic_store_explicit(waiting, false, memory_order_relaxed);
            return;
        }
        ls_spin(self);
    }
}

static void release(struct ls_lock *lock, struct ls_thread *self)
{
    _Atomic bool *waiting = ((struct bounded_tas *)lock)->waiting;
    uint32_t threads = self->config->threads, other = self->index;
    for (uint32_t left = threads - 1; left > 0; left--) {
        if (++other == threads)
            other = 0;
        if (atomic_load_explicit(&waiting[other], memory_order_relaxed)) {
            atomic_store_explicit(&waiting[other], false, memory_order_release);
            return;
        }
    }
    word_release(lock, self);
}

const struct ls_lock_ops lock_bounded_tas = {
    .name = "bounded-tas",
    .family = "spin",
    .summary = "test-and-set with a waiting array, for bounded waiting",
    .source = "Burns, Mutual Exclusion with Linear Waiting Using Binary Shared Variables, 1978",
    .fairness = LS_BOUNDED,
    .waiting = LS_SPINS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    LOCK_STATE(struct bounded_tas),
    .size_per_thread = sizeof(_Atomic bool),
    .acquire = acquire,
    .release = release,
    .try_acquire = word_try_acquire,
};
