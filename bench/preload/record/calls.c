#include "bench/preload/record/calls.h"

#include <sys/syscall.h>
#include <unistd.h>

static int acquire_rwlock(pthread_rwlock_t *lock, bool reads, const struct patience *patience)
{
    const struct glibc *real = glibc();
    switch (patience->wait) {
    case WAIT_FOR_EVER:
        return (reads ? real->rwlock_rdlock : real->rwlock_wrlock)(lock);
    case WAIT_NEVER:
        return (reads ? real->rwlock_tryrdlock : real->rwlock_trywrlock)(lock);
    case WAIT_UNTIL:
        return (reads ? real->rwlock_timedrdlock : real->rwlock_timedwrlock)(lock,
                                                                             patience->deadline);
    default:
        return (reads ? real->rwlock_clockrdlock : real->rwlock_clockwrlock)(lock, patience->clock,
                                                                             patience->deadline);
    }
}

int any_acquire(struct any_lock lock, const struct patience *patience)
{
    if (lock.type == TYPE_MUTEX)
        return glibc_mutex_lock(lock.mutex, patience);
    if (lock.type == TYPE_SPINLOCK)
        return (patience->wait == WAIT_NEVER ? glibc()->spin_trylock
                                             : glibc()->spin_lock)(lock.spinlock);
    return acquire_rwlock(lock.rwlock, lock.type == TYPE_READER, patience);
}

int any_acquire_if_free(struct any_lock lock, const struct patience *patience)
{
    /* Whether a bad time matters to a free lock differs from call to call, so glibc decides. */
    if (!patience_has_valid_clock(patience) || !patience_has_valid_deadline(patience))
        return any_acquire(lock, patience);
    /* glibc's trylock leaves a robust mutex locked if it finds it beyond recovery. */
    if (lock.type == TYPE_MUTEX && mutex_flags(lock.mutex) & MUTEX_ROBUST &&
        patience->wait != WAIT_NEVER) {
        int owner = __atomic_load_n(&lock.mutex->__data.__lock, __ATOMIC_RELAXED) & FUTEX_TID_MASK;
        return owner && owner != syscall(SYS_gettid) ? EBUSY : any_acquire(lock, patience);
    }
    return any_try(lock);
}

enum lock_kind any_kind(struct any_lock lock)
{
    static const enum lock_kind of_type[] = {[PTHREAD_MUTEX_NORMAL] = KIND_MUTEX,
                                             [PTHREAD_MUTEX_RECURSIVE] = KIND_RECURSIVE,
                                             [PTHREAD_MUTEX_ERRORCHECK] = KIND_ERROR_CHECKING,
                                             [PTHREAD_MUTEX_ADAPTIVE_NP] = KIND_ADAPTIVE};
    if (lock.type != TYPE_MUTEX)
        return lock.type == TYPE_SPINLOCK ? KIND_SPINLOCK : KIND_RWLOCK;
    int flags = mutex_flags(lock.mutex);
    return flags & MUTEX_ROBUST           ? KIND_ROBUST
           : flags & MUTEX_PROCESS_SHARED ? KIND_PROCESS_SHARED
           : flags & MUTEX_PRIORITY       ? KIND_PRIORITY
                                          : of_type[flags & MUTEX_TYPE];
}

bool any_is_reentered(struct any_lock lock)
{
    return lock.type == TYPE_MUTEX &&
           (mutex_flags(lock.mutex) & MUTEX_TYPE) == PTHREAD_MUTEX_RECURSIVE &&
           lock.mutex->__data.__count > 1;
}
