/* Locks with one bug each, of kinds that stress seldom or never shows. */
#define _GNU_SOURCE 1
#include "twins.h"

#include <linux/futex.h>
#include <linux/membarrier.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

struct waiter {
    _Atomic(struct waiter *) behind;
    atomic_uint blocked;
};

struct ls_lock {
    atomic_uint held, count;
    _Atomic(struct waiter *) last;
    volatile int old_style;
};

static void futex(atomic_uint *word, int operation, unsigned value, const struct timespec *timeout)
{
    syscall(SYS_futex, word, operation | FUTEX_PRIVATE_FLAG, value, timeout, NULL, 0);
}

static bool take(struct ls_lock *lock)
{
    return !atomic_exchange_explicit(&lock->held, 1, memory_order_acquire);
}

OPERATION(spin)
{
    while (!take(lock))
        ls_spin(self);
}

OPERATION(drop)
{
    atomic_store_explicit(&lock->held, 0, memory_order_release);
}

/* A queue of nodes that are thread-local, so it also shows that each thread has its own. */
static _Thread_local struct {
    struct waiter waiter;
    const struct ls_lock *lock;
} nodes[8];

static struct waiter *trade_node(const struct ls_lock *from, const struct ls_lock *to)
{
    size_t i = 0;
    while (nodes[i].lock != from)
        i++;
    nodes[i].lock = to;
    return &nodes[i].waiter;
}

OPERATION(queue_up)
{
    struct waiter *me = trade_node(NULL, lock);
    atomic_store(&me->behind, NULL);
    struct waiter *ahead = atomic_exchange(&lock->last, me);
    if (!ahead)
        return;
    atomic_store_explicit(&me->blocked, 1, memory_order_relaxed);
    atomic_store_explicit(&ahead->behind, me, EITHER(memory_order_relaxed, memory_order_release));
    while (atomic_load(&me->blocked))
        ls_spin(self); /* THE HANG */
}

OPERATION(pass_on)
{
    struct waiter *me = trade_node(lock, NULL), *expected = me, *next;
    if (atomic_compare_exchange_strong(&lock->last, &expected, NULL))
        return;
    while (!(next = atomic_load(&me->behind)))
        ls_spin(self);
    atomic_store(&next->blocked, 0);
}

OPERATION(spin_with_fence)
{
    while (atomic_exchange_explicit(&lock->held, 1, memory_order_relaxed))
        ls_spin(self);
    atomic_thread_fence(EITHER(memory_order_release, memory_order_acquire));
}

/* As locks were written before C11. The twin shows that this alone is not held against them. */
OPERATION(spin_on_volatile)
{
    while (__sync_lock_test_and_set(&lock->old_style, 1))
        while (lock->old_style)
            ls_spin(self);
}

OPERATION(drop_volatile)
{
    EITHER(__asm__ volatile("" ::: "memory"), __sync_synchronize());
    lock->old_style = 0;
}

OPERATION(drop_by_weak_swap)
{
    unsigned held = 1;
    while (!atomic_compare_exchange_weak(&lock->held, &held, 0) && EITHER(false, true))
        ;
}

/* The release has no fence, which is right only if the sleeper imposes one. */
static int register_for_barriers(UNUSED struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    syscall(SYS_membarrier, MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED, 0, 0);
    return 0;
}

OPERATION(count_and_sleep)
{
    if (take(lock))
        return;
    atomic_fetch_add(&lock->count, 1);
    EITHER((void)0, syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED, 0, 0));
    while (!take(lock))
        futex(&lock->held, FUTEX_WAIT, 1, NULL);
    atomic_fetch_sub(&lock->count, 1);
}

OPERATION(drop_and_look)
{
    drop(lock, self);
    atomic_signal_fence(memory_order_seq_cst);
    if (atomic_load_explicit(&lock->count, memory_order_relaxed))
        futex(&lock->held, FUTEX_WAKE, 1, NULL);
}

/* After ten minutes it takes the holder for dead. */
OPERATION(wait_a_while)
{
    struct timespec start, now;
    clock_gettime(CLOCK_MONOTONIC, &start);
    while (!take(lock)) {
        futex(&lock->held, FUTEX_WAIT, 1, &(struct timespec){.tv_sec = 601});
        clock_gettime(CLOCK_MONOTONIC, &now);
        if (now.tv_sec - start.tv_sec > 600 && EITHER(true, false))
            return;
    }
}

OPERATION(drop_and_wake)
{
    drop(lock, self);
    futex(&lock->held, FUTEX_WAKE, 1, NULL);
}

/* A ticket lock whose waiters sleep on the number served. */
OPERATION(sleep_in_line)
{
    unsigned ticket = atomic_fetch_add(&lock->count, 1), served;
    while ((served = atomic_load(&lock->held)) != ticket) {
        futex(&lock->held, FUTEX_WAIT, served, NULL);
        if (served + 1 == ticket && EITHER(true, false)) {
            (void)atomic_load(&lock->held);
            return;
        }
    }
}

OPERATION(wake_the_line)
{
    atomic_fetch_add(&lock->held, 1);
    futex(&lock->held, FUTEX_WAKE, INT32_MAX, NULL);
}

OPERATION(drop_and_count)
{
    EITHER(drop(lock, self), atomic_fetch_add(&lock->count, 1));
    EITHER(atomic_fetch_add(&lock->count, 1), drop(lock, self));
}

OPERATION(spin_for_rounds)
{
    do
        for (uint64_t round = EITHER(1, 0); round < self->config->settings[0]; round++)
            if (take(lock))
                return;
    while (sched_yield() == 0);
}

static const struct ls_setting rounds[] = {{"rounds", "", LS_COUNT, 10, 1, 100}, {0}};

OPERATION(write_alone)
{
    spin(lock, self);
    while (atomic_load(&lock->count))
        ls_spin(self);
}

OPERATION(start_reading)
{
    spin(lock, self);
    atomic_fetch_add(&lock->count, 1);
    drop(lock, self);
}

OPERATION(stop_reading)
{
    atomic_fetch_sub_explicit(&lock->count, 1, EITHER(memory_order_relaxed, memory_order_release));
}

LS_PLUGIN(LOCK("relaxed-link", queue_up, pass_on), LOCK("wrong-fence", spin_with_fence, drop),
          LOCK("only-volatile", spin_on_volatile, drop_volatile),
          LOCK("weak-swap", spin, drop_by_weak_swap),
          LOCK("no-barrier", count_and_sleep, drop_and_look, .init = register_for_barriers),
          LOCK("impatient", wait_a_while, drop_and_wake),
          LOCK("trusts-wake-up", sleep_in_line, wake_the_line),
          LOCK("late-touch", spin, drop_and_count, .flags = LS_FREE_AFTER_RELEASE),
          LOCK("least-setting", spin_for_rounds, drop, .settings = rounds),
          LOCK("relaxed-reader", write_alone, drop, .acquire_shared = start_reading, stop_reading));
