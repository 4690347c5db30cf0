/* Locks as they were written before C11: with volatile variables, __sync builtins and fences. */
#include "twins.h"

struct ls_lock {
    volatile unsigned held, readers, next, serving, wants[2], yields;
    volatile unsigned version;
};

#define ACQUIRE_FENCE() __atomic_thread_fence(__ATOMIC_ACQUIRE)
#define RELEASE_FENCE() __atomic_thread_fence(__ATOMIC_RELEASE)

/* Peterson's lock. Without full fences, a load may overtake a store even on x86. */
OPERATION(defer)
{
    unsigned me = self->index;
    lock->wants[me] = 1;
    EITHER(RELEASE_FENCE(), __sync_synchronize());
    lock->yields = me;
    EITHER(RELEASE_FENCE(), __sync_synchronize());
    while (lock->wants[!me] && lock->yields == me)
        ls_spin(self);
    ACQUIRE_FENCE();
}

OPERATION(withdraw)
{
    RELEASE_FENCE();
    lock->wants[self->index] = 0;
}

/* The same, with only the fence that x86 needs. Elsewhere its two stores may change places. */
OPERATION(defer_as_on_x86)
{
    unsigned me = self->index;
    lock->wants[me] = 1;
    EITHER((void)0, __sync_synchronize());
    lock->yields = me;
    __sync_synchronize();
    while (lock->wants[!me] && lock->yields == me)
        ls_spin(self);
    ACQUIRE_FENCE();
}

/* A compare-and-swap of this family is a full barrier, and a test-and-set is not. */
OPERATION(bar_readers)
{
    while (EITHER(__sync_lock_test_and_set(&lock->held, 1),
                  !__sync_bool_compare_and_swap(&lock->held, 0, 1)))
        ls_spin(self);
    while (lock->readers) /* THE STALE LOAD */
        ls_spin(self);
    ACQUIRE_FENCE();
}

OPERATION(drop)
{
    __sync_lock_release(&lock->held);
}

OPERATION(start_reading)
{
    for (;;) {
        __sync_fetch_and_add(&lock->readers, 1);
        if (!lock->held)
            break;
        __sync_fetch_and_sub(&lock->readers, 1);
        while (lock->held)
            ls_spin(self);
    }
    ACQUIRE_FENCE();
}

OPERATION(stop_reading)
{
    __sync_fetch_and_sub(&lock->readers, 1);
}

/* The holder counts its turns beside the ticket, and the next holder checks the count too early. */
OPERATION(wait_and_compare)
{
    unsigned ticket = __sync_fetch_and_add(&lock->next, 1);
    while (lock->serving != ticket)
        ls_spin(self);
    EITHER((void)0, ACQUIRE_FENCE());
    if (lock->version != ticket)
        abort();
    ACQUIRE_FENCE();
}

OPERATION(count_and_serve)
{
    lock->version++;
    RELEASE_FENCE();
    lock->serving++;
}

/* The twin's last store follows a release fence, and is no use after free. The bug's is another. */
OPERATION(wait_for_turn)
{
    unsigned ticket = __sync_fetch_and_add(&lock->next, 1);
    while (lock->serving != ticket)
        ls_spin(self);
    ACQUIRE_FENCE();
}

OPERATION(serve_and_count)
{
    EITHER((void)0, lock->version = 1);
    RELEASE_FENCE();
    EITHER(lock->version = 1, (void)0);
    lock->serving++;
}

#define WITH_TWO .max_threads = 2
#define FREEABLE .flags = LS_FREE_AFTER_RELEASE

LS_PLUGIN(LOCK("buffered-flag", defer, withdraw, WITH_TWO),
          LOCK("swapped-stores", defer_as_on_x86, withdraw, WITH_TWO),
          LOCK("stale-readers", bar_readers, drop, .acquire_shared = start_reading, stop_reading),
          LOCK("stale-count", wait_and_compare, count_and_serve, FREEABLE),
          LOCK("store-in-flight", wait_for_turn, serve_and_count, FREEABLE));
