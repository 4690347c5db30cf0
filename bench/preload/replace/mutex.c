#include "bench/preload/replace/mutex.h"

#include "bench/preload/glibc.h"
#include "bench/preload/replace/checked.h"
#include "bench/preload/replace/hold.h"
#include "bench/preload/replace/marks.h"

#include <errno.h>
#include <string.h>

#define MOST_FAILURES_ON_A_FREE_LOCK 2000

#define IN_USE (1U << PHASE_HELD | 1U << PHASE_WAITING)

enum outcome { TAKEN, IS_HELD, UNDECIDED, IS_GLIBCS };

/* One call's attempts at a mutex. */
struct attempts {
    struct locker *self;
    struct adopted *mutex;
    uintptr_t caller;
    bool may_wait;
    struct nap nap;
    unsigned failures; /* with nobody else near */
};

int count_left(int result, bool was_contended)
{
    struct locker *self = result == 0 ? locker_self() : NULL;
    if (self && !self->depth) {
        self->counts->left++;
        self->counts->left_contended += was_contended;
    }
    return result;
}

/* Ends a hold whose mutex was freed or initialised again while it was locked. */
static void abandon(struct locker *self, struct hold *hold, struct adopted *mutex)
{
    if (!chosen.embedded) {
        hold_end(self, hold, mutex, false);
        return;
    }
    if (hold->context.first_lock)
        node_retire(&hold->context, hold->context.first_lock);
    hold_claim(hold, 0);
}

/* The caller's hold on the mutex, in any phase. Those on earlier mutexes at its address end. */
static struct hold *own_hold(struct locker *self, struct adopted *mutex, bool is_new)
{
    struct hold *found = NULL;
    for (struct hold *hold = NULL; (hold = locker_find_hold(self, (uintptr_t)mutex, hold));) {
        if (is_held(hold, mutex) && (is_new || RELAXED(hold->serial) != mutex->serial))
            abandon(self, hold, mutex);
        else if (!found || is_held(hold, mutex))
            found = hold;
    }
    return found;
}

static bool is_used(const struct adopted *mutex, unsigned phases)
{
    return holds_search(all_holds(), (uintptr_t)mutex, mutex->serial, phases) != NULL;
}

/* Tries a lock that has no try_acquire. Acquiring does not wait if no other thread can be near. */
static enum outcome try_behind_closed_door(struct locker *self, struct hold *hold,
                                           struct adopted *mutex, struct ls_lock *lock)
{
    struct extension *extension = RELAXED(hold->extension);
    enum outcome outcome = UNDECIDED;
    if (extension_close(extension, (uintptr_t)mutex)) {
        /* The phases are tested in the order that a hold goes through them, so none is missed. */
        outcome = is_used(mutex, IN_USE)                ? IS_HELD
                  : is_used(mutex, 1U << PHASE_LEAVING) ? UNDECIDED
                                                        : TAKEN;
        if (outcome == TAKEN)
            hold_acquire(self, hold, lock, false);
        extension_reopen(extension);
    }
    if (outcome != TAKEN)
        hold_claim(hold, 0);
    return outcome;
}

/* POSIX lets trylock fail only on a mutex that is locked. */
static enum outcome try_once(struct attempts *attempts, struct hold *hold, struct ls_lock *lock)
{
    struct adopted *mutex = attempts->mutex;
    if (!chosen.ops.try_acquire)
        return try_behind_closed_door(attempts->self, hold, mutex, lock);
    if (hold_try(attempts->self, hold, mutex, lock, false))
        return TAKEN;
    if (chosen.try_is_exact || is_used(mutex, IN_USE))
        return IS_HELD;
    if (!is_used(mutex, 1U << PHASE_TRYING | 1U << PHASE_LEAVING) &&
        ++attempts->failures > MOST_FAILURES_ON_A_FREE_LOCK)
        refuse("keeps failing to take a free mutex in try_acquire, which trylock must not");
    return UNDECIDED;
}

static enum outcome attempt(struct attempts *attempts)
{
    struct locker *self = attempts->self;
    struct adopted *mutex = attempts->mutex;
    enum adoption adoption = adopt(self, mutex, attempts->caller);
    if (adoption != ADOPTION_DONE)
        return adoption == ADOPTION_DECLINED    ? IS_GLIBCS
               : adoption == ADOPTION_INHERITED ? IS_HELD
                                                : UNDECIDED;
    struct hold *own = own_hold(self, mutex, false);
    if (own && self->depth && attempts->may_wait)
        refuse("needs a mutex that it stands behind, as when it allocates memory");
    if (own && !(attempts->may_wait && chosen.holder_may_queue))
        return IS_HELD;
    if (attempts->may_wait && mark_holds_back(mark_of(mutex), &attempts->nap))
        return IS_HELD;

    struct hold *hold = locker_take_hold(self, (uintptr_t)mutex);
    struct ls_lock *lock =
        hold_begin(hold, mutex, attempts->may_wait ? PHASE_WAITING : PHASE_TRYING, false);
    enum outcome outcome = TAKEN;
    if (lock && attempts->may_wait)
        hold_acquire(self, hold, lock, false);
    else
        outcome = lock ? try_once(attempts, hold, lock) : UNDECIDED;
    if (outcome != TAKEN)
        locker_tidy(self, (uintptr_t)mutex);
    return outcome;
}

#define GLIBC_HAS_IT (-1)

static int lock_replaced(struct locker *self, struct adopted *mutex,
                         const struct patience *patience, uintptr_t caller)
{
    struct attempts attempts = {.self = self,
                                .mutex = mutex,
                                .caller = caller,
                                .may_wait = patience->wait == WAIT_FOR_EVER};
    bool asked = false;
    int result = 0;
    for (enum outcome outcome; (outcome = attempt(&attempts)) != TAKEN; nap_take(&attempts.nap)) {
        if (outcome == IS_GLIBCS)
            return GLIBC_HAS_IT;
        if (outcome == IS_HELD && (result = patience_error(patience)) != 0)
            break;
        if (patience->deadline)
            asked |= mark_ask_for_turn(mark_of(mutex), self->generation, &attempts.nap);
    }
    if (asked)
        atomic_fetch_and(mark_of(mutex), ~(uint32_t)MARK_AWAITED);
    return result;
}

static int lock_early(pthread_mutex_t *mutex, const struct patience *patience)
{
    int result = glibc_mutex_lock(mutex, patience);
    if (result != 0)
        process_leave_early();
    return result;
}

int program_mutex_lock(pthread_mutex_t *mutex, const struct patience *patience, uintptr_t caller)
{
    struct adopted *adopted = (struct adopted *)mutex;
    if (!patience_has_valid_clock(patience))
        return EINVAL;
    struct locker *self = locker_self();
    bool replaceable = is_replaceable(adopted);
    if (!self && replaceable) {
        if (mark_enter_early(mark_of(adopted)))
            return lock_early(mutex, patience);
        self = locker_self();
    }
    if (!self)
        return glibc_mutex_lock(mutex, patience);
    if (is_checked(adopted) && is_adopted(adopted) && is_owner(self, adopted))
        return checked_lock_again(self, adopted, patience);
    pid_t owner = RELAXED(adopted->owner);
    bool is_contended = owner && owner != self->id && patience->wait != WAIT_NEVER;
    int result = replaceable ? lock_replaced(self, adopted, patience, caller) : GLIBC_HAS_IT;
    if (result == 0) {
        checked_begin(adopted);
        self->counts->replaced++;
        self->counts->replaced_contended += is_contended;
    }
    if (result != GLIBC_HAS_IT)
        return result;
    own_hold(self, adopted, true); /* or the unlock would take a stale one for this mutex's */
    return count_left(glibc_mutex_lock(mutex, patience), is_contended);
}

/* POSIX leaves this undefined, and glibc simply unlocks. It ignores a mutex that is not locked. */
static void unlock_for_another(struct locker *self, struct adopted *mutex)
{
    uintptr_t address = (uintptr_t)mutex;
    struct hold *hold = holds_search(inherited_holds(), address, mutex->serial, 1U << PHASE_HELD);
    if (hold) {
        set_owner(mutex, 0);
        hold_claim(hold, 0); /* its next user gives the mutex a new lock */
        return;
    }
    hold = holds_search(all_holds(), address, mutex->serial, 1U << PHASE_HELD);
    if (hold && !chosen.any_thread_releases)
        refuse("must be released by the thread that took it, and the program unlocks a mutex "
               "that another thread locked");
    uintptr_t held = address + PHASE_HELD;
    if (hold && atomic_compare_exchange_strong(&hold->claim, &held, address + PHASE_LEAVING))
        hold_release(self, hold, mutex, false);
}

int program_mutex_unlock(pthread_mutex_t *mutex)
{
    struct adopted *adopted = (struct adopted *)mutex;
    if (!is_adopted(adopted)) {
        bool is_early = RELAXED(*mark_of(adopted)) == (GENERATION_TAG | MARK_EARLY);
        int result = glibc()->mutex_unlock(mutex);
        if (is_early && result == 0)
            process_leave_early();
        return result;
    }
    struct locker *self = locker_self();
    if (self && is_checked(adopted)) {
        if (!is_owner(self, adopted))
            return EPERM;
        if (checked_stays_locked(adopted))
            return 0;
    }
    struct hold *hold = self ? own_hold(self, adopted, false) : NULL;
    if (hold && is_held(hold, adopted)) {
        hold_release(self, hold, adopted, false);
        locker_tidy(self, (uintptr_t)mutex);
    } else if (self) {
        unlock_for_another(self, adopted);
    }
    return 0;
}

int program_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
    struct locker *self = current_locker;
    if (self->generation == RELAXED(wiped.generation)) {
        own_hold(self, (struct adopted *)mutex, true);
        locker_tidy(self, (uintptr_t)mutex);
    }
    return glibc()->mutex_init(mutex, attributes);
}

static bool is_locked(struct locker *self, struct adopted *mutex)
{
    if (!chosen.ops.try_acquire)
        return is_used(mutex, 1U << PHASE_HELD);
    return lock_replaced(self, mutex, &(struct patience){.wait = WAIT_NEVER}, 0) != 0 ||
           program_mutex_unlock((pthread_mutex_t *)mutex) != 0;
}

/* An extension is left to the collector: the last holder's release may still be using it. */
int program_mutex_destroy(pthread_mutex_t *mutex)
{
    struct adopted *adopted = (struct adopted *)mutex;
    if (is_adopted(adopted)) {
        struct locker *self = locker_self();
        if (RELAXED(adopted->condition_waiters) || (self && is_locked(self, adopted)))
            return EBUSY;
        memset(adopted->state, 0, sizeof adopted->state);
        adopted->serial = 0; /* glibc reads it as the number of users */
        atomic_store_explicit(mark_of(adopted), 0, memory_order_relaxed);
    }
    return glibc()->mutex_destroy(mutex);
}
