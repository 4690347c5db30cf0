/* Locks that are built on the C library's mutexes, conditions and semaphores. */
#define _GNU_SOURCE 1
#include "twins.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <time.h>

struct ls_lock {
    atomic_uint held, waiters;
    bool taken;
    pthread_mutex_t guard;
    pthread_cond_t freed;
    pthread_rwlock_t table;
    sem_t permits;
};

static int init(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    pthread_mutex_init(&lock->guard, NULL);
    pthread_cond_init(&lock->freed, NULL);
    pthread_rwlock_init(&lock->table, NULL);
    return sem_init(&lock->permits, 0, 0);
}

static void destroy(struct ls_lock *lock, UNUSED const struct ls_config *config)
{
    pthread_mutex_destroy(&lock->guard);
    pthread_cond_destroy(&lock->freed);
    pthread_rwlock_destroy(&lock->table);
    sem_destroy(&lock->permits);
}

/* A mutex is no full fence, so the release can miss the waiter while the waiter misses it. */
OPERATION(count_and_wait)
{
    if (!atomic_exchange(&lock->held, 1))
        return;
    pthread_mutex_lock(&lock->guard);
    atomic_fetch_add_explicit(&lock->waiters, 1,
                              EITHER(memory_order_relaxed, memory_order_seq_cst));
    while (atomic_exchange(&lock->held, 1))
        pthread_cond_wait(&lock->freed, &lock->guard);
    atomic_fetch_sub(&lock->waiters, 1);
    pthread_mutex_unlock(&lock->guard);
}

OPERATION(drop_and_look)
{
    atomic_store(&lock->held, 0);
    if (!atomic_load(&lock->waiters))
        return;
    pthread_mutex_lock(&lock->guard);
    pthread_cond_signal(&lock->freed);
    pthread_mutex_unlock(&lock->guard);
}

/* A monitor. After ten minutes it takes the holder for dead. */
OPERATION(wait_a_while)
{
    pthread_mutex_lock(&lock->guard);
    while (lock->taken) {
        struct timespec limit;
        clock_gettime(CLOCK_REALTIME, &limit);
        limit.tv_sec += 600;
        if (pthread_cond_timedwait(&lock->freed, &lock->guard, &limit) == ETIMEDOUT &&
            EITHER(true, false))
            break;
    }
    lock->taken = true;
    pthread_mutex_unlock(&lock->guard);
}

OPERATION(wait_surely)
{
    pthread_mutex_lock(&lock->guard);
    while (lock->taken)
        pthread_cond_wait(&lock->freed, &lock->guard);
    lock->taken = true;
    pthread_mutex_unlock(&lock->guard);
}

OPERATION(signal_inside)
{
    pthread_mutex_lock(&lock->guard);
    lock->taken = false;
    pthread_cond_broadcast(&lock->freed);
    pthread_mutex_unlock(&lock->guard);
}

/* Right for a lock that stays, but the next holder may have destroyed the condition. */
OPERATION(signal_outside)
{
    pthread_mutex_lock(&lock->guard);
    lock->taken = false;
    EITHER(pthread_mutex_unlock(&lock->guard), pthread_cond_signal(&lock->freed));
    EITHER(pthread_cond_signal(&lock->freed), pthread_mutex_unlock(&lock->guard));
}

/* A benaphore. Its semaphore orders only the hand-offs that go through it. */
OPERATION(count_in)
{
    if (atomic_fetch_add_explicit(&lock->waiters, 1,
                                  EITHER(memory_order_relaxed, memory_order_acquire)))
        while (sem_wait(&lock->permits) != 0)
            continue;
}

OPERATION(count_out)
{
    if (atomic_fetch_sub_explicit(&lock->waiters, 1, memory_order_release) > 1)
        sem_post(&lock->permits);
}

/* One recursive guard for all locks, which the release does without. */
static pthread_mutex_t everything = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

static bool set_taken(struct ls_lock *lock, bool taken)
{
    pthread_mutex_lock(&everything);
    bool was = lock->taken;
    lock->taken = taken;
    pthread_mutex_unlock(&everything);
    return was;
}

OPERATION(poll_twice_guarded)
{
    for (bool was = true; was; sched_yield()) {
        if (pthread_mutex_trylock(&everything) != 0)
            continue;
        was = set_taken(lock, true);
        pthread_mutex_unlock(&everything);
    }
}

OPERATION(clear_guarded)
{
    EITHER(lock->taken = false, set_taken(lock, false));
}

/* It changes the flag under a guard that it only shares. */
OPERATION(poll_table)
{
    for (bool was = true; was; sched_yield()) {
        EITHER(pthread_rwlock_rdlock, pthread_rwlock_wrlock)(&lock->table);
        was = lock->taken;
        lock->taken = true;
        pthread_rwlock_unlock(&lock->table);
    }
}

OPERATION(clear_in_table)
{
    pthread_rwlock_wrlock(&lock->table);
    lock->taken = false;
    pthread_rwlock_unlock(&lock->table);
}

/* Annotations may promise an order that the code does not have. */
#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#define ANNOTATE(call) call
#else
#define ANNOTATE(call) (void)0
#endif

OPERATION(spin_annotated)
{
    ANNOTATE(__tsan_mutex_pre_lock(lock, 0));
    while (atomic_exchange_explicit(&lock->held, 1,
                                    EITHER(memory_order_relaxed, memory_order_acquire)))
        ls_spin(self);
    ANNOTATE(__tsan_mutex_post_lock(lock, 0, 0));
    ANNOTATE(__tsan_acquire(lock));
}

OPERATION(drop_annotated)
{
    ANNOTATE(__tsan_release(lock));
    ANNOTATE(__tsan_mutex_pre_unlock(lock, 0));
    atomic_store_explicit(&lock->held, 0, memory_order_release);
    ANNOTATE(__tsan_mutex_post_unlock(lock, 0));
}

#define GUARDED(title, ...) LOCK(title, __VA_ARGS__, .init = init, .destroy = destroy)
#define FREEABLE .flags = LS_FREE_AFTER_RELEASE

LS_PLUGIN(GUARDED("unseen-waiter", count_and_wait, drop_and_look),
          GUARDED("trusts-time-out", wait_a_while, signal_inside, FREEABLE),
          GUARDED("late-signal", wait_surely, signal_outside, FREEABLE),
          GUARDED("relaxed-benaphore", count_in, count_out, FREEABLE),
          GUARDED("unguarded-release", poll_twice_guarded, clear_guarded),
          GUARDED("shared-guard", poll_table, clear_in_table),
          LOCK("annotated", spin_annotated, drop_annotated));
