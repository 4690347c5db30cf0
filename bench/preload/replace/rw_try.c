#include "bench/preload/replace/rw_try.h"

#include <errno.h>

#define MOST_FAILURES_ON_A_FREE_LOCK 2000

void rw_gate_await_attempts(const _Atomic uint64_t *gate)
{
    for (struct nap nap = {0}; atomic_load(gate) > GATE_WRITERS; nap_take(&nap))
        continue;
}

static enum rw_outcome try_reading(struct locker *self, struct hold *hold, struct ls_lock *lock)
{
    uint64_t gate = atomic_load(rw_gate(lock));
    do {
        if (gate & (GATE_WRITERS | GATE_TRYING_WRITER))
            return gate & GATE_WRITERS ? RW_IS_HELD : RW_UNDECIDED;
    } while (!atomic_compare_exchange_weak(rw_gate(lock), &gate, gate + GATE_TRYING_READER));
    rw_acquire(self, hold, lock, RW_READ, false);
    atomic_fetch_sub(rw_gate(lock), GATE_TRYING_READER);
    return RW_TAKEN;
}

static bool is_used(const struct adopted_rw *rwlock, unsigned phases)
{
    return rw_search(all_holds(), rwlock, phases) != NULL;
}

#define IN_USE (RW_HOLDING | 1U << PHASE_WAITING)

/* For a lock that has no try_acquire. Acquiring does not wait if no other thread can be near. */
static enum rw_outcome try_behind_closed_door(struct rw_attempts *attempts, struct hold *hold)
{
    struct extension *extension = RELAXED(hold->extension);
    int saved = errno;
    bool is_closed = extension_close(extension, (uintptr_t)attempts->rwlock);
    errno = saved;
    if (!is_closed)
        return RW_UNDECIDED;
    /* The phases are tested in the order that a hold goes through them, so none is missed. */
    enum rw_outcome outcome = is_used(attempts->rwlock, IN_USE)                ? RW_IS_HELD
                              : is_used(attempts->rwlock, 1U << PHASE_LEAVING) ? RW_UNDECIDED
                                                                               : RW_TAKEN;
    if (outcome == RW_TAKEN)
        rw_call(attempts->self, hold, rw_lock_of(hold), chosen_rw.ops.acquire, false);
    extension_reopen(extension);
    return outcome;
}

/* A lock's try_acquire may fail because of a thread that has all but left, and trywrlock may not.
 */
static enum rw_outcome try_acquire(struct rw_attempts *attempts, struct hold *hold)
{
    int saved = external_enter(attempts->self);
    bool taken = chosen_rw.ops.try_acquire(rw_lock_of(hold), &hold->context);
    external_leave(attempts->self, saved);
    if (taken || is_used(attempts->rwlock, IN_USE))
        return taken ? RW_TAKEN : RW_IS_HELD;
    if (!is_used(attempts->rwlock, 1U << PHASE_LEAVING) &&
        ++attempts->failures > MOST_FAILURES_ON_A_FREE_LOCK)
        refuse_as(chosen_rw.name, "keeps failing to take a free lock in try_acquire, which "
                                  "trywrlock must not");
    return RW_UNDECIDED;
}

/* It has the gate to itself, so that an attempt which fails never makes another fail. */
static enum rw_outcome try_writing(struct rw_attempts *attempts, struct hold *hold,
                                   struct ls_lock *lock)
{
    uint64_t gate = 0;
    if (!atomic_compare_exchange_strong(rw_gate(lock), &gate, GATE_TRYING_WRITER))
        return gate == GATE_TRYING_WRITER ? RW_UNDECIDED : RW_IS_HELD;
    enum rw_outcome outcome = chosen_rw.ops.try_acquire ? try_acquire(attempts, hold)
                                                        : try_behind_closed_door(attempts, hold);
    if (outcome == RW_TAKEN)
        rw_note_held(hold, RW_WRITE);
    atomic_fetch_sub(rw_gate(lock), GATE_TRYING_WRITER - (outcome == RW_TAKEN ? GATE_WRITER : 0));
    return outcome;
}

enum rw_outcome rw_try(struct rw_attempts *attempts, struct hold *hold)
{
    enum rw_outcome outcome = attempts->mode == RW_READ
                                  ? try_reading(attempts->self, hold, rw_lock_of(hold))
                                  : try_writing(attempts, hold, rw_lock_of(hold));
    if (outcome != RW_TAKEN)
        hold_claim(hold, 0);
    return outcome;
}
