#include "bench/preload/replace/rwlock.h"

#include "bench/preload/replace/marks.h"
#include "bench/preload/replace/mutex.h"
#include "bench/preload/replace/rw_try.h"

#include <errno.h>

/* How long to look for the hold that another thread has left to the caller. */
#define SEARCH_NS 1000000

/* Gives the caller the sole use of a hold that is held. Any thread may end a hold, so even its own
 * thread must ask, except on the fast path. */
static bool edit(struct hold *hold, uintptr_t address)
{
    uintptr_t held = address + PHASE_HELD;
    return atomic_compare_exchange_strong(&hold->claim, &held, address + PHASE_EDITED);
}

static void release_edited(struct locker *self, struct hold *hold, uintptr_t address)
{
    rw_release(self, hold, address, RELAXED(hold->writes) ? RW_WRITE : RW_READ, false);
}

/* Takes back one of the times that the hold stands for. The lock behind an inherited hold is gone,
 * so there is nothing to release. */
static bool let_go(struct locker *self, struct hold *hold, uintptr_t address, bool is_inherited)
{
    if (!edit(hold, address))
        return false;
    if (hold->rereads) {
        hold->rereads--;
        hold_claim(hold, address + PHASE_HELD);
    } else if (is_inherited) {
        hold_claim(hold, 0);
    } else {
        release_edited(self, hold, address);
    }
    return true;
}

/* The hold by which the caller has the lock, or NULL. Those on earlier locks at its address end:
 * such a lock was freed or initialised again while it was held. */
static struct hold *own_hold(struct locker *self, const struct adopted_rw *rwlock)
{
    uintptr_t address = (uintptr_t)rwlock;
    struct hold *found = NULL;
    for (struct hold *hold = NULL; (hold = locker_find_hold(self, address, hold));) {
        uintptr_t phase;
        /* Another thread may be ending it, with the caller's index. */
        for (struct nap nap = {0}; (phase = atomic_load(&hold->claim) - address) == PHASE_EDITED ||
                                   (phase == PHASE_LEAVING && RELAXED(extensions_need_fence));
             nap_take(&nap))
            continue;
        if (phase == PHASE_WAITING && self->depth)
            refuse_as(chosen_rw.name, "needs a reader-writer lock that it stands behind");
        if (phase != PHASE_HELD)
            continue;
        if (RELAXED(hold->serial) == rwlock->serial) {
            found = hold;
        } else if (edit(hold, address)) {
            hold->rereads = 0;
            release_edited(self, hold, address);
        }
    }
    return found;
}

static enum rw_outcome lock_again(struct hold *own, uintptr_t address, enum rw_mode mode)
{
    if (RELAXED(own->writes))
        return RW_IS_OWN;
    if (mode == RW_WRITE)
        return RW_IS_HELD;
    if (!edit(own, address))
        return RW_UNDECIDED;
    own->rereads++;
    hold_claim(own, address + PHASE_HELD);
    return RW_TAKEN;
}

static bool is_held_since_fork(struct adopted_rw *rwlock, enum rw_mode mode)
{
    if (!(RELAXED(rwlock->mark) & MARK_INHERITED))
        return false;
    const struct hold *hold = rw_search(inherited_holds(), rwlock, RW_HOLDING);
    if (!hold)
        atomic_fetch_and(&rwlock->mark, ~(uint32_t)MARK_INHERITED);
    return hold && (mode == RW_WRITE || RELAXED(hold->writes));
}

/* Counts contention. To look at the gate would cost a reader a cache miss under most locks, so
 * after a thread's first acquisitions only a sample is watched, and each of those stands for the
 * rest. Readers leave no trace, so a writer that was kept waiting can tell only by the clock. */
static void acquire_watched(struct locker *self, struct hold *hold, struct ls_lock *lock,
                            enum rw_mode mode)
{
    enum { ALL_WATCHED = 1000, WATCH_ONE_IN = 127, WAITED_NS = 1000 };
    uint64_t count = self->counts->replaced;
    if (count < self->next_watch) {
        rw_acquire(self, hold, lock, mode, false);
        return;
    }
    bool met_writer = RELAXED(*rw_gate(lock)) & GATE_WRITERS;
    uint64_t start_ns = mode == RW_WRITE ? spin_clock_ns() : 0;
    rw_acquire(self, hold, lock, mode, false);
    uint64_t weight = count < ALL_WATCHED ? 1 : WATCH_ONE_IN;
    self->next_watch = count + weight;
    if (met_writer || (mode == RW_WRITE && spin_clock_ns() - start_ns > WAITED_NS))
        self->counts->replaced_contended += weight;
}

static enum rw_outcome attempt(struct rw_attempts *attempts)
{
    struct locker *self = attempts->self;
    struct adopted_rw *rwlock = attempts->rwlock;
    uintptr_t address = (uintptr_t)rwlock;
    enum adoption adoption = rw_adopt(self, rwlock);
    if (adoption != ADOPTION_DONE)
        return adoption == ADOPTION_DECLINED ? RW_IS_GLIBCS : RW_UNDECIDED;
    struct hold *own = own_hold(self, rwlock);
    if (own)
        return lock_again(own, address, attempts->mode);
    if (is_held_since_fork(rwlock, attempts->mode) ||
        (attempts->may_wait && mark_holds_back(&rwlock->mark, &attempts->nap)))
        return RW_IS_HELD;

    struct hold *hold = locker_take_hold(self, address);
    struct ls_lock *lock =
        rw_begin(hold, rwlock, attempts->may_wait ? PHASE_WAITING : PHASE_TRYING, false);
    enum rw_outcome outcome = RW_TAKEN;
    if (lock && attempts->may_wait)
        acquire_watched(self, hold, lock, attempts->mode);
    else
        outcome = lock ? rw_try(attempts, hold) : RW_UNDECIDED;
    if (outcome != RW_TAKEN)
        locker_tidy(self, address);
    return outcome;
}

#define GLIBC_HAS_IT (-1)

static int lock_replaced(struct locker *self, struct adopted_rw *rwlock, enum rw_mode mode,
                         const struct patience *patience)
{
    struct rw_attempts attempts = {
        .self = self, .rwlock = rwlock, .mode = mode, .may_wait = patience->wait == WAIT_FOR_EVER};
    bool asked = false, was_held = false;
    int result = 0;
    for (enum rw_outcome outcome; (outcome = attempt(&attempts)) != RW_TAKEN;
         nap_take(&attempts.nap)) {
        if (outcome == RW_IS_GLIBCS)
            return GLIBC_HAS_IT;
        if (outcome == RW_IS_OWN)
            return patience->wait == WAIT_NEVER ? EBUSY : EDEADLK;
        if (outcome == RW_IS_HELD && (result = patience_error(patience)) != 0)
            break;
        was_held |= outcome == RW_IS_HELD && patience->deadline;
        if (patience->deadline)
            asked |= mark_ask_for_turn(&rwlock->mark, self->generation, &attempts.nap);
    }
    self->counts->replaced_contended += result == 0 && was_held;
    if (asked)
        atomic_fetch_and(&rwlock->mark, ~(uint32_t)MARK_AWAITED);
    return result;
}

static int glibc_rwlock_lock(pthread_rwlock_t *rwlock, enum rw_mode mode,
                             const struct patience *patience)
{
    const struct glibc *its = glibc();
    bool writes = mode == RW_WRITE;
    switch (patience->wait) {
    case WAIT_FOR_EVER:
        return (writes ? its->rwlock_wrlock : its->rwlock_rdlock)(rwlock);
    case WAIT_NEVER:
        return (writes ? its->rwlock_trywrlock : its->rwlock_tryrdlock)(rwlock);
    case WAIT_UNTIL:
        return (writes ? its->rwlock_timedwrlock : its->rwlock_timedrdlock)(rwlock,
                                                                            patience->deadline);
    default:
        return (writes ? its->rwlock_clockwrlock : its->rwlock_clockrdlock)(rwlock, patience->clock,
                                                                            patience->deadline);
    }
}

int program_rwlock_lock_left(pthread_rwlock_t *rwlock, enum rw_mode mode,
                             const struct patience *patience)
{
    bool is_contended =
        patience->wait != WAIT_NEVER &&
        (mode == RW_WRITE ? glibc_writer_must_wait(rwlock) : glibc_reader_must_wait(rwlock));
    return count_left(glibc_rwlock_lock(rwlock, mode, patience), is_contended);
}

/* NULL if reader-writer locks are glibc's, for good or for now. */
static struct locker *rw_locker_self(void)
{
    uint32_t generation = process_generation();
    if (!generation || !chosen_rw.ops.acquire)
        return NULL;
    return current_rw_locker->generation == generation ? current_rw_locker : locker_enrol_rw();
}

int program_rwlock_lock(pthread_rwlock_t *rwlock, enum rw_mode mode,
                        const struct patience *patience)
{
    struct adopted_rw *adopted = (struct adopted_rw *)rwlock;
    bool replaceable = rw_is_replaceable(adopted);
    if (replaceable && !process_generation() && mark_enter_early(&adopted->mark)) {
        int result = glibc_rwlock_lock(rwlock, mode, patience);
        if (result != 0)
            process_leave_early();
        return result;
    }
    struct locker *self = replaceable ? rw_locker_self() : NULL;
    if (self && !(patience_has_valid_clock(patience) && patience_has_valid_deadline(patience)))
        return EINVAL; /* as glibc says even of a free lock */
    int result = self ? lock_replaced(self, adopted, mode, patience) : GLIBC_HAS_IT;
    if (result == GLIBC_HAS_IT)
        return program_rwlock_lock_left(rwlock, mode, patience);
    if (result == 0)
        self->counts->replaced++;
    return result;
}

/* POSIX leaves this undefined, and glibc takes one reader off its count. Readers are alike, so the
 * hold of any will do, and the thread that loses its hold will in turn end another. From then on no
 * thread ends a hold on the fast path. False if no hold was ended. */
static bool unlock_for_another(struct locker *self, const struct adopted_rw *rwlock)
{
    struct hold *hold = rw_search(inherited_holds(), rwlock, RW_HOLDING);
    if (hold)
        return let_go(self, hold, (uintptr_t)rwlock, true);
    hold = rw_search(all_holds(), rwlock, RW_HOLDING);
    if (!hold)
        return false;
    if (!chosen_rw.any_thread_releases)
        refuse_as(chosen_rw.name, "must be released by the thread that took it, and the program "
                                  "unlocks a reader-writer lock that another thread locked");
    int saved = errno;
    extensions_demand_fences();
    errno = saved;
    return !atomic_load(&hold->is_on_fast_path) && let_go(self, hold, (uintptr_t)rwlock, false);
}

static void unlock_replaced(struct locker *self, const struct adopted_rw *rwlock)
{
    for (struct nap nap = {0};; nap_take(&nap)) {
        struct hold *own = own_hold(self, rwlock);
        if (own ? let_go(self, own, (uintptr_t)rwlock, false) : unlock_for_another(self, rwlock))
            break;
        /* A search can miss while holds change hands. One that keeps missing means that the lock
         * is free, and the unlock is ignored. */
        if (!own && nap_elapsed_ns(&nap) > SEARCH_NS &&
            !rw_search(all_holds(), rwlock, RW_HOLDING) &&
            !rw_search(inherited_holds(), rwlock, RW_HOLDING))
            break;
    }
    locker_tidy(self, (uintptr_t)rwlock);
}

int program_rwlock_unlock(pthread_rwlock_t *rwlock)
{
    const struct adopted_rw *adopted = (const struct adopted_rw *)rwlock;
    struct locker *self = rw_is_adopted(adopted) ? rw_locker_self() : NULL;
    if (self) {
        unlock_replaced(self, adopted);
        return 0;
    }
    bool is_early = RELAXED(adopted->mark) == (GENERATION_TAG | MARK_EARLY);
    int result = glibc()->rwlock_unlock(rwlock);
    if (is_early)
        process_leave_early();
    return result;
}
