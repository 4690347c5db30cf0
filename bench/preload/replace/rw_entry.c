/* The names of reader-writer locks that the library exports. A thread that holds few such locks,
 * and each of them once, stays in this file and the lock's. glibc's own init and destroy are
 * enough. */
#include "bench/preload/replace/rwlock.h"

static const struct patience for_ever = {.wait = WAIT_FOR_EVER}, never = {.wait = WAIT_NEVER};

/* Whether no reader-writer lock is ever replaced in this process. */
static FAST_PATH bool all_are_left(void)
{
    return atomic_load_explicit(&wiped.generation, memory_order_acquire) && !chosen_rw.ops.acquire;
}

/* A free hold, or NULL if the thread may have one on this lock already. */
static FAST_PATH struct hold *near_hold(struct locker *self, uintptr_t address)
{
    uintptr_t any = self->chained;
#pragma GCC unroll 4
    for (size_t i = 0; i < NEAR_HOLDS; i++)
        any |= atomic_load_explicit(&self->near[i].claim, memory_order_acquire);
    if (LIKELY(!any))
        return self->near;
    struct hold *found = NULL;
    for (struct hold *hold = self->near + NEAR_HOLDS; hold-- > self->near;) {
        uintptr_t claim = atomic_load_explicit(&hold->claim, memory_order_acquire);
        if (claim - address <= PHASE_BITS)
            return NULL;
        found = claim ? found : hold;
    }
    return self->chained ? NULL : found;
}

static FAST_PATH int lock(pthread_rwlock_t *rwlock, enum rw_mode mode)
{
    struct locker *self = current_rw_locker;
    struct adopted_rw *adopted = (struct adopted_rw *)rwlock;
    uint32_t generation = RELAXED(wiped.generation);
    if (UNLIKELY(self->generation != generation))
        return all_are_left() ? program_rwlock_lock_left(rwlock, mode, &for_ever)
                              : program_rwlock_lock(rwlock, mode, &for_ever);
    if (UNLIKELY(atomic_load_explicit(&adopted->mark, memory_order_acquire) != generation) ||
        UNLIKELY(self->counts->replaced >= self->next_watch))
        return program_rwlock_lock(rwlock, mode, &for_ever);
    struct hold *hold = near_hold(self, (uintptr_t)rwlock);
    struct ls_lock *state = LIKELY(hold) ? rw_begin(hold, adopted, PHASE_WAITING) : NULL;
    if (UNLIKELY(!state))
        return program_rwlock_lock(rwlock, mode, &for_ever);
    rw_acquire(self, hold, state, mode);
    self->counts->replaced++;
    return 0;
}

/* A thread that ends the holds of others first sets extensions_need_fence, and then passes over
 * those that are on the fast path. So either it sees the note, or we see the flag. */
static FAST_PATH bool unlock_with(struct locker *self, struct hold *hold, uintptr_t address)
{
    atomic_store_explicit(&hold->is_on_fast_path, true, memory_order_relaxed);
    atomic_signal_fence(memory_order_seq_cst);
    bool is_simple = LIKELY(!RELAXED(extensions_need_fence)) && LIKELY(!hold->rereads);
    if (is_simple && RELAXED(hold->writes))
        rw_release(self, hold, address, RW_WRITE);
    else if (is_simple)
        rw_release(self, hold, address, RW_READ);
    atomic_store_explicit(&hold->is_on_fast_path, false, memory_order_release);
    return is_simple;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved

int pthread_rwlock_rdlock(pthread_rwlock_t *rwlock)
{
    return lock(rwlock, RW_READ);
}

int pthread_rwlock_wrlock(pthread_rwlock_t *rwlock)
{
    return lock(rwlock, RW_WRITE);
}

int pthread_rwlock_unlock(pthread_rwlock_t *rwlock)
{
    struct locker *self = current_rw_locker;
    if (UNLIKELY(self->generation != RELAXED(wiped.generation)))
        return all_are_left() ? glibc()->rwlock_unlock(rwlock) : program_rwlock_unlock(rwlock);
    struct hold *hold = self->near;
    while (UNLIKELY(RELAXED(hold->claim) != (uintptr_t)rwlock + PHASE_HELD))
        if (++hold == self->near + NEAR_HOLDS)
            return program_rwlock_unlock(rwlock);
    if (LIKELY(RELAXED(hold->serial) == ((struct adopted_rw *)rwlock)->serial) &&
        LIKELY(unlock_with(self, hold, (uintptr_t)rwlock)))
        return 0;
    return program_rwlock_unlock(rwlock);
}

int pthread_rwlock_tryrdlock(pthread_rwlock_t *rwlock)
{
    return program_rwlock_lock(rwlock, RW_READ, &never);
}

int pthread_rwlock_trywrlock(pthread_rwlock_t *rwlock)
{
    return program_rwlock_lock(rwlock, RW_WRITE, &never);
}

int pthread_rwlock_timedrdlock(pthread_rwlock_t *rwlock, const struct timespec *deadline)
{
    struct patience patience = patience_until(deadline);
    return program_rwlock_lock(rwlock, RW_READ, &patience);
}

int pthread_rwlock_timedwrlock(pthread_rwlock_t *rwlock, const struct timespec *deadline)
{
    struct patience patience = patience_until(deadline);
    return program_rwlock_lock(rwlock, RW_WRITE, &patience);
}

int pthread_rwlock_clockrdlock(pthread_rwlock_t *rwlock, clockid_t clock,
                               const struct timespec *deadline)
{
    return program_rwlock_lock(rwlock, RW_READ,
                               &(struct patience){WAIT_UNTIL_ON_CLOCK, clock, deadline});
}

int pthread_rwlock_clockwrlock(pthread_rwlock_t *rwlock, clockid_t clock,
                               const struct timespec *deadline)
{
    return program_rwlock_lock(rwlock, RW_WRITE,
                               &(struct patience){WAIT_UNTIL_ON_CLOCK, clock, deadline});
}

/* Programs built against glibc before 2.34 may use these names. */
#define OLD_NAME(name)                                                                             \
    int __pthread_rwlock_##name(pthread_rwlock_t *rwlock);                                         \
    int __pthread_rwlock_##name(pthread_rwlock_t *rwlock)                                          \
    {                                                                                              \
        return pthread_rwlock_##name(rwlock);                                                      \
    }

OLD_NAME(rdlock)
OLD_NAME(wrlock)
OLD_NAME(tryrdlock)
OLD_NAME(trywrlock)
OLD_NAME(unlock)

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
