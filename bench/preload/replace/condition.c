#include "bench/preload/replace/condition.h"

#include "bench/preload/glibc.h"
#include "bench/preload/replace/adopted.h"
#include "locks/sync/spin.h"

#include <errno.h>
#include <string.h>

#define GUARD_BITS 8
#define GUARD_SPIN_NS 2000

/* Zeroed, these are default mutexes. Only glibc's functions touch them. */
static struct guard {
    _Alignas(LS_SEPARATION) pthread_mutex_t mutex;
} guards[1 << GUARD_BITS];

static pthread_mutex_t *guard_of(const pthread_cond_t *condition)
{
    return &guards[(uintptr_t)condition * UINT64_C(0x9e3779b97f4a7c15) >> (64 - GUARD_BITS)].mutex;
}

/* Acquires: glibc unlocks the guard only once it has counted the waiter. */
static bool is_free(const pthread_mutex_t *guard)
{
    return __atomic_load_n(&guard->__data.__lock, __ATOMIC_ACQUIRE) == 0;
}

/* A guard is held for less time than a sleep takes. */
static bool comes_free(const pthread_mutex_t *guard)
{
    static const struct ls_thread spinner;
    struct spin_budget budget = {.ns = GUARD_SPIN_NS};
    while (!is_free(guard))
        if (!spin_within(&budget, &spinner))
            return false;
    return true;
}

void program_condition_let_waiters_in(const pthread_cond_t *condition)
{
    pthread_mutex_t *guard = guard_of(condition);
    /* A lock's own code may be signalling, in the release of a thread that has this guard. */
    if (LIKELY(is_free(guard)) || !process_generation() || current_locker->depth ||
        comes_free(guard))
        return;
    glibc()->mutex_lock(guard);
    glibc()->mutex_unlock(guard);
}

struct waiter {
    pthread_mutex_t *guard, *mutex;
};

/* This runs on cancellation too: the program's clean-up handlers expect to hold the mutex. */
static void stop_waiting(void *argument)
{
    const struct waiter *waiter = argument;
    glibc()->mutex_unlock(waiter->guard);
    program_mutex_lock(waiter->mutex, &(struct patience){.wait = WAIT_FOR_EVER}, 0);
}

static int wait_under_guard(pthread_cond_t *condition, struct waiter *waiter,
                            const struct patience *patience)
{
    volatile int result = 0; /* the handler's macros call sigsetjmp */
    pthread_cleanup_push(stop_waiting, waiter);
    result = glibc_condition_wait(condition, waiter->guard, patience);
    pthread_cleanup_pop(true);
    return result;
}

int program_condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                           const struct patience *patience)
{
    if (!is_adopted((struct adopted *)mutex) || !process_generation())
        return glibc_condition_wait(condition, mutex, patience);
    if (!patience_has_valid_clock(patience) || !patience_has_valid_deadline(patience))
        return EINVAL; /* with the mutex never released */
    struct waiter waiter = {guard_of(condition), mutex};
    comes_free(waiter.guard);
    glibc()->mutex_lock(waiter.guard);
    program_mutex_unlock(mutex);
    return wait_under_guard(condition, &waiter, patience);
}

void conditions_after_fork(void)
{
    for (size_t i = 0; i < sizeof guards / sizeof *guards; i++)
        if (!is_free(&guards[i].mutex))
            memset(&guards[i], 0, sizeof guards[i]);
}
