/* The pthread and C11 names that the library exports. They have no symbol versions, so they take
 * the place of every version that glibc has. A thread that holds few mutexes stays in this file
 * and the lock's. */
#include "bench/preload/glibc.h"
#include "bench/preload/replace/checked.h"
#include "bench/preload/replace/condition.h"
#include "bench/preload/replace/hold.h"

static const struct patience for_ever = {.wait = WAIT_FOR_EVER}, never = {.wait = WAIT_NEVER};

static FAST_PATH uintptr_t claim_of(const struct hold *hold)
{
    return atomic_load_explicit(&hold->claim, memory_order_acquire);
}

/* Whether both the mutex and the thread have been set up in this process. */
static FAST_PATH bool are_ready(const _Atomic uint32_t *mark, uint32_t thread_generation)
{
    uint32_t generation = RELAXED(wiped.generation);
    return LIKELY(thread_generation == generation) &&
           LIKELY(atomic_load_explicit(mark, memory_order_acquire) == generation);
}

/* A free hold, or NULL if the thread may have one on this mutex already. Both must be ready. */
static FAST_PATH struct hold *near_hold(struct locker *self, const struct adopted *mutex)
{
    uintptr_t any = self->chained;
#pragma GCC unroll 4
    for (size_t i = 0; i < NEAR_HOLDS; i++)
        any |= claim_of(&self->near[i]);
    if (UNLIKELY(self->simple != (any ? NO_GENERATION : self->generation)))
        locker_note_simple(self, !any);
    if (LIKELY(!any))
        return self->near;
    struct hold *found = NULL;
#pragma GCC unroll 4
    for (size_t i = NEAR_HOLDS; i > 0; i--) {
        uintptr_t claim = claim_of(&self->near[i - 1]);
        if (UNLIKELY(claim - (uintptr_t)mutex <= PHASE_BITS))
            return NULL;
        found = claim ? found : &self->near[i - 1];
    }
    return self->chained ? NULL : found;
}

static FAST_PATH int lock_with(struct locker *self, struct hold *hold, struct adopted *mutex,
                               bool plain)
{
    struct ls_lock *lock = hold_begin(hold, mutex, PHASE_WAITING, plain);
    if (!plain && UNLIKELY(!lock))
        return program_mutex_lock((pthread_mutex_t *)mutex, &for_ever, 0);
    if (UNLIKELY(RELAXED(mutex->owner)))
        self->counts->replaced_contended++;
    hold_acquire(self, hold, lock, plain);
    self->counts->replaced++;
    return 0;
}

/* Where only reader-writer locks are replaced, a mutex should cost what it always did. */
static FAST_PATH int lock_left(struct locker *self, struct adopted *mutex)
{
    pid_t owner = RELAXED(mutex->owner);
    self->counts->left++;
    if (UNLIKELY(owner) && owner != self->id)
        self->counts->left_contended++;
    return glibc_functions.mutex_lock((pthread_mutex_t *)mutex);
}

/* For a thread that holds other mutexes, and for a mutex that checks its owner. */
SLOW_PATH static int lock_nested(struct locker *self, struct adopted *mutex, uintptr_t caller)
{
    bool is_ready = are_ready(mark_of(mutex), self->generation);
    if (is_ready && is_checked(mutex) && is_owner(self, mutex))
        return checked_lock_again(self, mutex, &for_ever);
    struct hold *hold = is_ready ? near_hold(self, mutex) : NULL;
    if (UNLIKELY(!hold))
        return program_mutex_lock((pthread_mutex_t *)mutex, &for_ever, caller);
    int result = lock_with(self, hold, mutex, false);
    checked_begin(mutex);
    return result;
}

static FAST_PATH bool first_is_free(const struct locker *self, const struct adopted *mutex,
                                    uint32_t generation)
{
    return are_ready(&mutex->plain_mark, generation) && LIKELY(!claim_of(self->near));
}

SLOW_PATH static int lock_plain_on_its_node(struct locker *self, struct adopted *mutex)
{
    hold_locate(self->near);
    return lock_with(self, self->near, mutex, true);
}

SLOW_PATH static int lock_first(struct locker *self, struct adopted *mutex)
{
    return lock_with(self, self->near, mutex, false);
}

/* Every instruction here shows in a lock's figure, so each kind of lock has a path of its own. */
static FAST_PATH int lock(pthread_mutex_t *mutex, uintptr_t caller)
{
    struct locker *self = current_locker;
    struct adopted *adopted = (struct adopted *)mutex;
    if (first_is_free(self, adopted, self->plain_acquire))
        return lock_with(self, self->near, adopted, true);
    if (UNLIKELY(self->all_left == RELAXED(wiped.generation)))
        return lock_left(self, adopted);
    if (!first_is_free(self, adopted, self->simple))
        return lock_nested(self, adopted, caller);
    return UNLIKELY(chosen.plain) ? lock_plain_on_its_node(self, adopted)
                                  : lock_first(self, adopted);
}

static FAST_PATH int try_lock(pthread_mutex_t *mutex, uintptr_t caller)
{
    struct locker *self = current_locker;
    struct adopted *adopted = (struct adopted *)mutex;
    bool is_quick = LIKELY(chosen.ops.try_acquire) && are_ready(mark_of(adopted), self->generation);
    struct hold *hold = is_quick ? near_hold(self, adopted) : NULL;
    struct ls_lock *state = LIKELY(hold) ? hold_begin(hold, adopted, PHASE_TRYING, false) : NULL;
    if (LIKELY(state) && LIKELY(hold_try(self, hold, adopted, state, false))) {
        checked_begin(adopted);
        self->counts->replaced++;
        return 0;
    }
    return state && chosen.try_is_exact ? EBUSY : program_mutex_lock(mutex, &never, caller);
}

SLOW_PATH static int unlock_nested(struct locker *self, struct adopted *mutex)
{
    struct hold *hold = self->near + 1;
    while (UNLIKELY(!is_held(hold, mutex)))
        if (++hold == self->near + NEAR_HOLDS)
            return program_mutex_unlock((pthread_mutex_t *)mutex);
    hold_release(self, hold, mutex, false);
    return 0;
}

SLOW_PATH static int unlock_first(struct locker *self, struct adopted *mutex)
{
    hold_release(self, self->near, mutex, false);
    return 0;
}

SLOW_PATH static int unlock_checked(struct locker *self, struct adopted *mutex)
{
    if (!are_ready(&mutex->checked_mark, self->generation) || UNLIKELY(!is_owner(self, mutex)))
        return program_mutex_unlock((pthread_mutex_t *)mutex);
    if (checked_stays_locked(mutex))
        return 0;
    return LIKELY(is_held(self->near, mutex)) ? unlock_first(self, mutex)
                                              : unlock_nested(self, mutex);
}

static FAST_PATH int unlock(pthread_mutex_t *mutex)
{
    struct locker *self = current_locker;
    struct adopted *adopted = (struct adopted *)mutex;
    if (UNLIKELY(is_checked(adopted)))
        return unlock_checked(self, adopted);
    uint32_t generation = RELAXED(wiped.generation);
    if (LIKELY(self->plain_release == generation) && LIKELY(is_held(self->near, adopted))) {
        hold_release(self, self->near, adopted, true);
        return 0;
    }
    if (UNLIKELY(self->all_left == generation))
        return glibc_functions.mutex_unlock(mutex);
    if (UNLIKELY(self->generation != generation))
        return program_mutex_unlock(mutex);
    return LIKELY(is_held(self->near, adopted)) ? unlock_first(self, adopted)
                                                : unlock_nested(self, adopted);
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved

int pthread_mutex_lock(pthread_mutex_t *mutex)
{
    return lock(mutex, CALLER);
}

int pthread_mutex_trylock(pthread_mutex_t *mutex)
{
    return try_lock(mutex, CALLER);
}

int pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    return unlock(mutex);
}

int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *deadline)
{
    struct patience patience = patience_until(deadline);
    return program_mutex_lock(mutex, &patience, CALLER);
}

int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock,
                            const struct timespec *deadline)
{
    return program_mutex_lock(mutex, &(struct patience){WAIT_UNTIL_ON_CLOCK, clock, deadline},
                              CALLER);
}

int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
    return program_mutex_init(mutex, attributes);
}

int pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    return program_mutex_destroy(mutex);
}

/* Programs built against glibc before 2.34 may use these names. */
int __pthread_mutex_lock(pthread_mutex_t *mutex);
int __pthread_mutex_trylock(pthread_mutex_t *mutex);
int __pthread_mutex_unlock(pthread_mutex_t *mutex);
int __pthread_mutex_destroy(pthread_mutex_t *mutex);

int __pthread_mutex_lock(pthread_mutex_t *mutex)
{
    return lock(mutex, CALLER);
}

int __pthread_mutex_trylock(pthread_mutex_t *mutex)
{
    return try_lock(mutex, CALLER);
}

int __pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    return unlock(mutex);
}

int __pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    return program_mutex_destroy(mutex);
}

int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    return program_condition_wait(condition, mutex, &for_ever);
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                           const struct timespec *deadline)
{
    struct patience patience = patience_until(deadline);
    return program_condition_wait(condition, mutex, &patience);
}

int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                           const struct timespec *deadline)
{
    return program_condition_wait(condition, mutex,
                                  &(struct patience){WAIT_UNTIL_ON_CLOCK, clock, deadline});
}

int pthread_cond_signal(pthread_cond_t *condition)
{
    program_condition_let_waiters_in(condition);
    return glibc()->cond_signal(condition);
}

int pthread_cond_broadcast(pthread_cond_t *condition)
{
    program_condition_let_waiters_in(condition);
    return glibc()->cond_broadcast(condition);
}

/* These stay glibc's. They are counted, for the share of acquisitions that a race is about. */
#define COUNTED(name, pointer, must_wait)                                                          \
    int pthread_##name(pointer lock)                                                               \
    {                                                                                              \
        bool is_contended = (must_wait);                                                           \
        return count_left(glibc()->name(lock), is_contended);                                      \
    }

COUNTED(spin_trylock, pthread_spinlock_t *, false)

int pthread_spin_lock(pthread_spinlock_t *lock)
{
    bool is_contended = glibc()->spin_trylock(lock) != 0;
    return count_left(is_contended ? glibc()->spin_lock(lock) : 0, is_contended);
}

int mtx_lock(mtx_t *mutex)
{
    return as_c11(lock((pthread_mutex_t *)mutex, CALLER));
}

int mtx_trylock(mtx_t *mutex)
{
    return as_c11(try_lock((pthread_mutex_t *)mutex, CALLER));
}

int mtx_unlock(mtx_t *mutex)
{
    return as_c11(unlock((pthread_mutex_t *)mutex));
}

int mtx_timedlock(mtx_t *mutex, const struct timespec *deadline)
{
    struct patience patience = patience_until(deadline);
    return as_c11(program_mutex_lock((pthread_mutex_t *)mutex, &patience, CALLER));
}

void mtx_destroy(mtx_t *mutex)
{
    program_mutex_destroy((pthread_mutex_t *)mutex);
}

int cnd_wait(cnd_t *condition, mtx_t *mutex)
{
    return as_c11(pthread_cond_wait((pthread_cond_t *)condition, (pthread_mutex_t *)mutex));
}

int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *deadline)
{
    return as_c11(
        pthread_cond_timedwait((pthread_cond_t *)condition, (pthread_mutex_t *)mutex, deadline));
}

int cnd_signal(cnd_t *condition)
{
    return as_c11(pthread_cond_signal((pthread_cond_t *)condition));
}

int cnd_broadcast(cnd_t *condition)
{
    return as_c11(pthread_cond_broadcast((pthread_cond_t *)condition));
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
