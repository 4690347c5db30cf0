/* The steps of one hold on an adopted mutex, for the fast and the slow path alike. `plain` is
 * chosen.plain or false, as a constant, so that the compiler drops what such a lock never needs. */
#ifndef BENCH_PRELOAD_REPLACE_HOLD_H
#define BENCH_PRELOAD_REPLACE_HOLD_H

#include "bench/preload/replace/adopted.h"
#include "locks/sync/cpu.h"

/* Releases: who sees the claim sees the rest of the hold, and who sees 0 may use it again. */
static FAST_PATH void hold_claim(struct hold *hold, uintptr_t claim)
{
    atomic_store_explicit(&hold->claim, claim, memory_order_release);
}

static FAST_PATH bool is_held(const struct hold *hold, const struct adopted *mutex)
{
    return RELAXED(hold->claim) == (uintptr_t)mutex + PHASE_HELD;
}

/* Under every lock, wherever its state lives, the holder writes this twice, as under glibc. */
static FAST_PATH void set_owner(struct adopted *mutex, pid_t owner)
{
    atomic_store_explicit(&mutex->owner, owner, memory_order_relaxed);
}

/* Call this before a hold begins, so that the hold's node stays the same until the release. */
static FAST_PATH void hold_locate(struct hold *hold)
{
    struct cpu_place place = chosen.places[current_cpu() % PRELOAD_MAX_CPUS];
    hold->context.node = place.node;
    hold->context.package = place.package;
}

/* The lock to acquire. NULL, with the hold still free, if the mutex's extension is not to be had
 * just now. With `plain`, hold_locate is up to the caller. */
static FAST_PATH struct ls_lock *hold_begin(struct hold *hold, struct adopted *mutex,
                                            enum phase phase, bool plain)
{
    if (!plain && UNLIKELY(chosen.follows_cpu))
        hold_locate(hold);
    atomic_store_explicit(&hold->serial, mutex->serial, memory_order_relaxed);
    if (plain || UNLIKELY(chosen.embedded)) {
        hold_claim(hold, (uintptr_t)mutex + phase);
        return (struct ls_lock *)mutex->state;
    }
    struct extension *extension = atomic_load_explicit(&mutex->extension, memory_order_acquire);
    atomic_store_explicit(&hold->extension, extension, memory_order_release);
    hold_claim(hold, (uintptr_t)mutex + phase);
    if (LIKELY(extension_admits(extension, (uintptr_t)mutex)))
        return (struct ls_lock *)extension->state;
    hold_claim(hold, 0);
    return NULL;
}

/* These two go around a call into external code. */
static FAST_PATH int external_enter(struct locker *self)
{
    self->depth++;
    return *self->errno_at;
}

static FAST_PATH void external_leave(struct locker *self, int saved_errno)
{
    *self->errno_at = saved_errno;
    self->depth--;
}

static FAST_PATH void hold_call(struct locker *self, struct hold *hold, struct ls_lock *lock,
                                void (*function)(struct ls_lock *, struct ls_thread *), bool plain)
{
    if (plain || LIKELY(!chosen.is_external)) {
        function(lock, &hold->context);
        return;
    }
    int saved = external_enter(self);
    function(lock, &hold->context);
    external_leave(self, saved);
}

static FAST_PATH void hold_acquire(struct locker *self, struct hold *hold, struct ls_lock *lock,
                                   bool plain)
{
    hold_call(self, hold, lock, chosen.ops.acquire, plain);
    uintptr_t address = RELAXED(hold->claim) & ~(uintptr_t)PHASE_BITS; /* saves a register */
    set_owner((struct adopted *)address, self->id);
    hold_claim(hold, address + PHASE_HELD);
}

/* After a failure the hold is free. */
static FAST_PATH bool hold_try(struct locker *self, struct hold *hold, struct adopted *mutex,
                               struct ls_lock *lock, bool plain)
{
    bool is_external = !plain && chosen.is_external;
    int saved = is_external ? external_enter(self) : 0;
    bool taken = chosen.ops.try_acquire(lock, &hold->context);
    if (is_external)
        external_leave(self, saved);
    if (taken)
        set_owner(mutex, self->id);
    hold_claim(hold, taken ? (uintptr_t)mutex + PHASE_HELD : 0);
    return taken;
}

/* Only an embedded lock touches the mutex, which may be freed before this returns. */
static FAST_PATH void hold_end(struct locker *self, struct hold *hold, struct adopted *mutex,
                               bool plain)
{
    unsigned char *state =
        plain || UNLIKELY(chosen.embedded) ? mutex->state : RELAXED(hold->extension)->state;
    hold_claim(hold, (uintptr_t)mutex + PHASE_LEAVING);
    hold_call(self, hold, (struct ls_lock *)state, chosen.ops.release, plain);
    hold_claim(hold, 0);
}

static FAST_PATH void hold_release(struct locker *self, struct hold *hold, struct adopted *mutex,
                                   bool plain)
{
    set_owner(mutex, 0);
    hold_end(self, hold, mutex, plain);
}

#endif
