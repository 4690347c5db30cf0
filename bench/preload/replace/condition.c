#include "bench/preload/replace/condition.h"

#include "bench/preload/glibc.h"
#include "bench/preload/replace/checked.h"
#include "locks/sync/spin.h"

#include <errno.h>
#include <string.h>

#define GUARD_BITS 8
#define GUARD_SPIN_NS 2000
#define GUARD_PATIENCE_NS 10000000

/* Error-checking mutexes of glibc's, for the sake of turn_back. */
static struct guard {
    _Alignas(LS_SEPARATION) pthread_mutex_t mutex;
    _Atomic(const pthread_cond_t *) condition; /* of the last waiter that took it */
} guards[1 << GUARD_BITS];

/* How often the thread is inside this file. A signal handler may have interrupted it there. */
static THREAD_LOCAL volatile unsigned entries;

static struct guard *guard_of(const pthread_cond_t *condition)
{
    return &guards[(uintptr_t)condition * UINT64_C(0x9e3779b97f4a7c15) >> (64 - GUARD_BITS)];
}

/* Acquires: glibc unlocks the guard only once it has counted the waiter. */
static bool is_free(const struct guard *guard)
{
    return __atomic_load_n(&guard->mutex.__data.__lock, __ATOMIC_ACQUIRE) == 0;
}

/* A guard is held for less time than a sleep takes. */
static bool comes_free(const struct guard *guard)
{
    static const struct ls_thread spinner;
    struct spin_budget budget = {.ns = GUARD_SPIN_NS};
    while (!is_free(guard))
        if (!spin_within(&budget, &spinner))
            return false;
    return true;
}

static void take_guard(struct guard *guard, const pthread_cond_t *condition)
{
    comes_free(guard);
    /* An initialiser would have every process read all the guards from the library's file. */
    __atomic_store_n(&guard->mutex.__data.__kind, PTHREAD_MUTEX_ERRORCHECK, __ATOMIC_RELAXED);
    glibc()->mutex_lock(&guard->mutex);
    atomic_store_explicit(&guard->condition, condition, memory_order_release);
}

/* Wakes a waiter that has the guard and cannot be waited for. glibc first counts a waiter and then
 * checks that it owns the guard. So either the signal finds the waiter counted, or the negated
 * owner makes its wait fail at once. A guard without an owner is just being taken, with the
 * program's mutex still held, or just being released. glibc has no fence between its two steps,
 * and the pause at the end stands in for one. */
static void turn_back(struct guard *guard)
{
    int *field = &guard->mutex.__data.__owner, owner = __atomic_load_n(field, __ATOMIC_RELAXED);
    if (owner > 0)
        __atomic_compare_exchange_n(field, &owner, -owner, false, __ATOMIC_SEQ_CST,
                                    __ATOMIC_SEQ_CST);
    comes_free(guard);
}

static void release_guard(struct guard *guard)
{
    int *field = &guard->mutex.__data.__owner;
    for (int owner; glibc()->mutex_unlock(&guard->mutex) == EPERM &&
                    (owner = __atomic_load_n(field, __ATOMIC_RELAXED)) < 0;)
        __atomic_store_n(field, -owner, __ATOMIC_RELAXED);
}

/* The guard's holder may be stopped in a signal handler, and be waiting for the caller. */
static bool pass_through(struct guard *guard)
{
    uint64_t ns = spin_clock_ns() + GUARD_PATIENCE_NS;
    struct timespec deadline = {(time_t)(ns / 1000000000), (long)(ns % 1000000000)};
    entries++;
    bool taken = glibc()->mutex_clocklock(&guard->mutex, CLOCK_MONOTONIC, &deadline) == 0;
    if (taken)
        release_guard(guard);
    entries--;
    return taken;
}

void program_condition_let_waiters_in(const pthread_cond_t *condition)
{
    struct guard *guard = guard_of(condition);
    /* Until a child has a generation of its own, the guards are held by its parent's threads. */
    if (LIKELY(is_free(guard)) || !RELAXED(wiped.generation) ||
        atomic_load_explicit(&guard->condition, memory_order_acquire) != condition ||
        comes_free(guard))
        return;
    if (entries || !pass_through(guard))
        turn_back(guard);
}

struct waiter {
    struct guard *guard;
    struct adopted *mutex;
};

/* The mutex may have been initialised again in the meantime. */
static void uncount_waiter(struct adopted *mutex)
{
    if (is_adopted(mutex) && RELAXED(mutex->condition_waiters))
        atomic_fetch_sub_explicit(&mutex->condition_waiters, 1, memory_order_relaxed);
}

/* This runs on cancellation too: the program's clean-up handlers expect to hold the mutex. */
static void stop_waiting(void *argument)
{
    const struct waiter *waiter = argument;
    release_guard(waiter->guard);
    entries--;
    program_mutex_lock((pthread_mutex_t *)waiter->mutex, &(struct patience){.wait = WAIT_FOR_EVER},
                       0);
    uncount_waiter(waiter->mutex);
}

static int wait_under_guard(pthread_cond_t *condition, struct waiter *waiter,
                            const struct patience *patience)
{
    volatile int result = 0; /* the handler's macros call sigsetjmp */
    pthread_cleanup_push(stop_waiting, waiter);
    result = glibc_condition_wait(condition, &waiter->guard->mutex, patience);
    pthread_cleanup_pop(true);
    return result == EPERM ? 0 : result; /* see turn_back */
}

/* As under glibc, a wait undoes one lock of a recursive mutex, however many there are. */
int program_condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                           const struct patience *patience)
{
    struct waiter waiter = {guard_of(condition), (struct adopted *)mutex};
    struct locker *self = is_adopted(waiter.mutex) ? locker_self() : NULL;
    if (!self)
        return glibc_condition_wait(condition, mutex, patience);
    if (!patience_has_valid_clock(patience) || !patience_has_valid_deadline(patience))
        return EINVAL; /* with the mutex never released */
    if (is_checked(waiter.mutex) && !is_owner(self, waiter.mutex))
        return EPERM;
    atomic_fetch_add_explicit(&waiter.mutex->condition_waiters, 1, memory_order_relaxed);
    entries++;
    take_guard(waiter.guard, condition);
    program_mutex_unlock(mutex);
    return wait_under_guard(condition, &waiter, patience);
}

void conditions_after_fork(void)
{
    for (size_t i = 0; i < sizeof guards / sizeof *guards; i++)
        if (!is_free(&guards[i]))
            memset(&guards[i], 0, sizeof guards[i]);
}
