/* The names that the profiler exports, without symbol versions. Every lock stays glibc's. A routine
 * acquisition is only counted, and never leaves this file. */
#include "bench/preload/record/reads.h"

#include <sched.h>
#include <sys/syscall.h>

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#define IS_ALONE __libc_single_threaded
#else
#define IS_ALONE false
#endif

static const struct patience for_ever = {.wait = WAIT_FOR_EVER}, never = {.wait = WAIT_NEVER};

#define MUTEX(pointer) ((struct any_lock){.mutex = (pthread_mutex_t *)(pointer), TYPE_MUTEX})
#define SPINLOCK(pointer) ((struct any_lock){.spinlock = (pointer), TYPE_SPINLOCK})
#define WRITER(pointer) ((struct any_lock){.rwlock = (pointer), TYPE_WRITER})
#define READER(pointer) ((struct any_lock){.rwlock = (pointer), TYPE_READER})

/* It counts first, so that little has to be kept across the call. */
static FAST_PATH int acquire(struct any_lock lock, const struct patience *patience,
                             uintptr_t caller)
{
    if (UNLIKELY(current.fast_generation != RELAXED(wiped.generation)))
        return watch_acquire(lock, patience, caller, 0);
    if (lock.type == TYPE_READER && UNLIKELY(--current.reads_before_timed < 0))
        return reads_acquire(lock, patience, caller);
    const _Atomic uint64_t *tag = tag_of(lock);
    lock_identity identity = 0;
    if ((lock.type == TYPE_MUTEX && UNLIKELY(!tag)) ||
        UNLIKELY(!(identity = identity_by(tag, lock))) || UNLIKELY(!is_routine(lock, identity)))
        return watch_acquire(lock, patience, caller, 0);
    count_routine(lock, identity, caller);
    /* With one thread, glibc's lock skips the atomic instruction, but its trylock does not. */
    if (lock.type == TYPE_MUTEX && UNLIKELY(IS_ALONE) && !lock.mutex->__data.__lock)
        return glibc_functions.mutex_lock(lock.mutex);
    int failure = any_try(lock);
    return LIKELY(!failure) ? 0 : watch_acquire(lock, patience, caller, failure);
}

static FAST_PATH int release(struct any_lock lock, uintptr_t caller)
{
    if (UNLIKELY(current.fast_generation != RELAXED(wiped.generation)) ||
        UNLIKELY(current.watched_bits & watched_bit(lock.address)))
        return watch_release(lock, caller);
    if (lock.type == TYPE_WRITER && UNLIKELY(current.timed_release == lock.address))
        return reads_release(lock);
    if (UNLIKELY(is_awaited(lock)))
        return watch_release(lock, caller);
    return any_release(&glibc_functions, lock);
}

static int initialised(struct any_lock lock, int result)
{
    if (result == 0 && !tag_of(lock) && thread_is_watched())
        identity_forget(lock);
    return result;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved

/* The calls of one side of a lock: for ever, never, until a time, and until a time on a clock. */
#define UNTIMED(lock_name, try_name, pointer, AS)                                                  \
    int lock_name(pointer lock)                                                                    \
    {                                                                                              \
        return acquire(AS(lock), &for_ever, CALLER);                                               \
    }                                                                                              \
    int try_name(pointer lock)                                                                     \
    {                                                                                              \
        return acquire(AS(lock), &never, CALLER);                                                  \
    }
#define TIMED(timed_name, clock_name, pointer, AS)                                                 \
    int timed_name(pointer lock, const struct timespec *deadline)                                  \
    {                                                                                              \
        struct patience patience = patience_until(deadline);                                       \
        return watch_acquire(AS(lock), &patience, CALLER, 0);                                      \
    }                                                                                              \
    int clock_name(pointer lock, clockid_t clock, const struct timespec *deadline)                 \
    {                                                                                              \
        struct patience patience = {WAIT_UNTIL_ON_CLOCK, clock, deadline};                         \
        return watch_acquire(AS(lock), &patience, CALLER, 0);                                      \
    }
#define RELEASE(name, pointer, AS)                                                                 \
    int name(pointer lock)                                                                         \
    {                                                                                              \
        return release(AS(lock), CALLER);                                                          \
    }

/* Programs built against glibc before 2.34 may use these names. */
int __pthread_mutex_lock(pthread_mutex_t *lock);
int __pthread_mutex_trylock(pthread_mutex_t *lock);
int __pthread_mutex_unlock(pthread_mutex_t *lock);

UNTIMED(pthread_mutex_lock, pthread_mutex_trylock, pthread_mutex_t *, MUTEX)
UNTIMED(__pthread_mutex_lock, __pthread_mutex_trylock, pthread_mutex_t *, MUTEX)
UNTIMED(pthread_spin_lock, pthread_spin_trylock, pthread_spinlock_t *, SPINLOCK)
UNTIMED(pthread_rwlock_wrlock, pthread_rwlock_trywrlock, pthread_rwlock_t *, WRITER)
UNTIMED(pthread_rwlock_rdlock, pthread_rwlock_tryrdlock, pthread_rwlock_t *, READER)
TIMED(pthread_mutex_timedlock, pthread_mutex_clocklock, pthread_mutex_t *, MUTEX)
TIMED(pthread_rwlock_timedwrlock, pthread_rwlock_clockwrlock, pthread_rwlock_t *, WRITER)
TIMED(pthread_rwlock_timedrdlock, pthread_rwlock_clockrdlock, pthread_rwlock_t *, READER)
RELEASE(pthread_mutex_unlock, pthread_mutex_t *, MUTEX)
RELEASE(__pthread_mutex_unlock, pthread_mutex_t *, MUTEX)
RELEASE(pthread_spin_unlock, pthread_spinlock_t *, SPINLOCK)
RELEASE(pthread_rwlock_unlock, pthread_rwlock_t *, WRITER)

int pthread_mutex_init(pthread_mutex_t *lock, const pthread_mutexattr_t *attributes)
{
    return initialised(MUTEX(lock), glibc()->mutex_init(lock, attributes));
}

int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes)
{
    return initialised(WRITER(lock), glibc()->rwlock_init(lock, attributes));
}

int pthread_spin_init(pthread_spinlock_t *lock, int is_shared)
{
    return initialised(SPINLOCK(lock), glibc()->spin_init(lock, is_shared));
}

int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    return watch_condition_wait(condition, mutex, &for_ever, CALLER);
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                           const struct timespec *deadline)
{
    struct patience patience = patience_until(deadline);
    return watch_condition_wait(condition, mutex, &patience, CALLER);
}

int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                           const struct timespec *deadline)
{
    struct patience patience = {WAIT_UNTIL_ON_CLOCK, clock, deadline};
    return watch_condition_wait(condition, mutex, &patience, CALLER);
}

int pthread_cond_signal(pthread_cond_t *condition)
{
    return watch_signal(condition, false);
}

int pthread_cond_broadcast(pthread_cond_t *condition)
{
    return watch_signal(condition, true);
}

int cnd_signal(cnd_t *condition)
{
    return as_c11(pthread_cond_signal((pthread_cond_t *)condition));
}

int cnd_broadcast(cnd_t *condition)
{
    return as_c11(pthread_cond_broadcast((pthread_cond_t *)condition));
}

int mtx_lock(mtx_t *lock)
{
    return as_c11(acquire(MUTEX(lock), &for_ever, CALLER));
}

int mtx_trylock(mtx_t *lock)
{
    return as_c11(acquire(MUTEX(lock), &never, CALLER));
}

int mtx_timedlock(mtx_t *lock, const struct timespec *deadline)
{
    struct patience patience = patience_until(deadline);
    return as_c11(watch_acquire(MUTEX(lock), &patience, CALLER, 0));
}

int mtx_unlock(mtx_t *lock)
{
    return as_c11(release(MUTEX(lock), CALLER));
}

int cnd_wait(cnd_t *condition, mtx_t *mutex)
{
    return as_c11(watch_condition_wait((pthread_cond_t *)condition, (pthread_mutex_t *)mutex,
                                       &for_ever, CALLER));
}

int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *deadline)
{
    struct patience patience = patience_until(deadline);
    return as_c11(watch_condition_wait((pthread_cond_t *)condition, (pthread_mutex_t *)mutex,
                                       &patience, CALLER));
}

int sched_yield(void)
{
    watch_yield();
    return (int)syscall(SYS_sched_yield);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
