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
    if (UNLIKELY(self->simple != (any ? NO_GENERATION : self->generation)))
        locker_note_simple(self, !any);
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

/* Whether the lock has been set up in this process, and the thread as `thread_generation` says. */
static FAST_PATH bool are_ready(const struct locker *self, uint32_t thread_generation,
                                const pthread_rwlock_t *rwlock)
{
    const struct adopted_rw *adopted = (const struct adopted_rw *)rwlock;
    uint32_t generation = RELAXED(wiped.generation);
    return LIKELY(thread_generation == generation) &&
           LIKELY(atomic_load_explicit(&adopted->mark, memory_order_acquire) == generation) &&
           LIKELY(self->counts->replaced < self->next_watch);
}

static FAST_PATH int lock_with(struct locker *self, struct hold *hold, pthread_rwlock_t *rwlock,
                               enum rw_mode mode, bool plain)
{
    struct ls_lock *lock = rw_begin(hold, (struct adopted_rw *)rwlock, PHASE_WAITING, plain);
    if (UNLIKELY(!lock))
        return program_rwlock_lock(rwlock, mode, &for_ever);
    self->counts->replaced++;
    rw_acquire(self, hold, lock, mode, plain);
    return 0;
}

SLOW_PATH static int lock_generally(pthread_rwlock_t *rwlock, enum rw_mode mode)
{
    struct locker *self = current_rw_locker;
    struct hold *hold =
        are_ready(self, self->generation, rwlock) ? near_hold(self, (uintptr_t)rwlock) : NULL;
    if (LIKELY(hold))
        return lock_with(self, hold, rwlock, mode, false);
    return all_are_left() ? program_rwlock_lock_left(rwlock, mode, &for_ever)
                          : program_rwlock_lock(rwlock, mode, &for_ever);
}

/* Every instruction here shows in a lock's figure, so the usual case has a path of its own. */
static FAST_PATH int lock(pthread_rwlock_t *rwlock, enum rw_mode mode)
{
    struct locker *self = current_rw_locker;
    if (are_ready(self, self->plain_acquire, rwlock) &&
        LIKELY(!atomic_load_explicit(&self->near[0].claim, memory_order_acquire)))
        return lock_with(self, self->near, rwlock, mode, true);
    return lock_generally(rwlock, mode);
}

/* A thread that ends the holds of others first sets extensions_need_fence, and then passes over
 * those that are on the fast path. So either it sees the note, or we see the flag. */
static FAST_PATH int unlock_with(struct locker *self, struct hold *hold, pthread_rwlock_t *rwlock,
                                 enum rw_mode mode, bool plain)
{
    atomic_store_explicit(&hold->is_on_fast_path, true, memory_order_relaxed);
    atomic_signal_fence(memory_order_seq_cst);
    if (UNLIKELY(RELAXED(extensions_need_fence)) || UNLIKELY(hold->rereads) ||
        UNLIKELY(RELAXED(hold->serial) != ((struct adopted_rw *)rwlock)->serial)) {
        atomic_store_explicit(&hold->is_on_fast_path, false, memory_order_release);
        return program_rwlock_unlock(rwlock);
    }
    rw_release(self, hold, (uintptr_t)rwlock, mode, plain);
    atomic_store_explicit(&hold->is_on_fast_path, false, memory_order_release);
    return 0;
}

SLOW_PATH static int unlock_generally(pthread_rwlock_t *rwlock)
{
    struct locker *self = current_rw_locker;
    if (UNLIKELY(self->generation != RELAXED(wiped.generation)))
        return all_are_left() ? glibc_functions.rwlock_unlock(rwlock)
                              : program_rwlock_unlock(rwlock);
    struct hold *hold = self->near;
    while (RELAXED(hold->claim) != (uintptr_t)rwlock + PHASE_HELD)
        if (++hold == self->near + NEAR_HOLDS)
            return program_rwlock_unlock(rwlock);
    return unlock_with(self, hold, rwlock, RELAXED(hold->writes) ? RW_WRITE : RW_READ, false);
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
    if (LIKELY(self->plain_release == RELAXED(wiped.generation)) &&
        LIKELY(RELAXED(self->near[0].claim) == (uintptr_t)rwlock + PHASE_HELD) &&
        LIKELY(!RELAXED(self->near[0].writes)))
        return unlock_with(self, self->near, rwlock, RW_READ, true);
    return unlock_generally(rwlock);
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
