/* The steps of one hold on an adopted reader-writer lock, for the fast and the slow path alike.
 *
 * A thread has one hold on a lock however often it takes it for reading, and only the first time
 * reaches the chosen lock. So a fair lock never makes a reader queue behind a writer who is waiting
 * for that very reader.
 *
 * lock.h has no operation that tries to read. Instead, writers count themselves at a gate before
 * they go to the lock. A thread that finds no writer there holds the gate while it acquires the
 * lock for reading, which then cannot take long. Readers who will wait never touch the gate.
 *
 * `plain` is chosen_rw.plain or false, as a constant, as in hold.h. */
#ifndef BENCH_PRELOAD_REPLACE_RW_HOLD_H
#define BENCH_PRELOAD_REPLACE_RW_HOLD_H

#include "bench/preload/replace/hold.h"
#include "bench/preload/replace/rw_adopted.h"

enum rw_mode { RW_READ, RW_WRITE };

/* The parts of a gate. Writers are counted from their arrival until they start to release. */
#define GATE_WRITER UINT64_C(1)
#define GATE_TRYING_READER (UINT64_C(1) << 32)
#define GATE_TRYING_WRITER (UINT64_C(1) << 63)
#define GATE_WRITERS (GATE_TRYING_READER - 1)

/* It follows the lock's state, so that it is usually on a cache line that a writer needs anyway. */
static FAST_PATH _Atomic uint64_t *rw_gate(struct ls_lock *lock)
{
    return (_Atomic uint64_t *)((unsigned char *)lock + chosen_rw.gate_offset);
}

/* Waits until the attempts that began before the caller was counted have ended. */
void rw_gate_await_attempts(const _Atomic uint64_t *gate);

static FAST_PATH struct ls_lock *rw_lock_of(const struct hold *hold)
{
    return (struct ls_lock *)RELAXED(hold->extension)->state;
}

/* The lock to acquire. NULL, with the hold still free, if its extension is not to be had just now.
 * The claim comes first, so that a signal handler which takes a read lock chooses another hold. */
static FAST_PATH struct ls_lock *rw_begin(struct hold *hold, struct adopted_rw *rwlock,
                                          enum phase phase, bool plain)
{
    hold_claim(hold, (uintptr_t)rwlock + phase);
    atomic_signal_fence(memory_order_seq_cst);
    if (!plain && UNLIKELY(chosen_rw.follows_cpu)) {
        struct cpu_place place = chosen_rw.places[current_cpu() % PRELOAD_MAX_CPUS];
        hold->context.node = place.node;
        hold->context.package = place.package;
    }
    struct extension *extension = atomic_load_explicit(&rwlock->extension, memory_order_acquire);
    atomic_store_explicit(&hold->serial, rwlock->serial, memory_order_relaxed);
    atomic_store_explicit(&hold->extension, extension, memory_order_release);
    if (LIKELY(extension_admits(extension, (uintptr_t)rwlock)))
        return (struct ls_lock *)extension->state;
    hold_claim(hold, 0);
    return NULL;
}

static FAST_PATH void rw_call(struct locker *self, struct hold *hold, struct ls_lock *lock,
                              void (*function)(struct ls_lock *, struct ls_thread *), bool plain)
{
    if (plain || LIKELY(!chosen_rw.is_external)) {
        function(lock, &hold->context);
        return;
    }
    int saved = external_enter(self);
    function(lock, &hold->context);
    external_leave(self, saved);
}

static FAST_PATH void rw_note_held(struct hold *hold, enum rw_mode mode)
{
    if (mode == RW_WRITE)
        atomic_store_explicit(&hold->writes, true, memory_order_relaxed);
    hold_claim(hold, RELAXED(hold->claim) & ~(uintptr_t)PHASE_BITS);
}

static FAST_PATH void rw_acquire(struct locker *self, struct hold *hold, struct ls_lock *lock,
                                 enum rw_mode mode, bool plain)
{
    if (mode == RW_WRITE && UNLIKELY(atomic_fetch_add(rw_gate(lock), GATE_WRITER) > GATE_WRITERS))
        rw_gate_await_attempts(rw_gate(lock));
    rw_call(self, hold, lock,
            mode == RW_WRITE ? chosen_rw.ops.acquire : chosen_rw.ops.acquire_shared, plain);
    rw_note_held(hold, mode);
}

/* Ends a hold on the lock at `address`, which it never touches: that may be freed at any moment. */
static FAST_PATH void rw_release(struct locker *self, struct hold *hold, uintptr_t address,
                                 enum rw_mode mode, bool plain)
{
    struct ls_lock *lock = rw_lock_of(hold);
    hold_claim(hold, address + PHASE_LEAVING);
    if (mode == RW_WRITE) {
        atomic_store_explicit(&hold->writes, false, memory_order_relaxed);
        atomic_fetch_sub(rw_gate(lock), GATE_WRITER);
    }
    rw_call(self, hold, lock,
            mode == RW_WRITE ? chosen_rw.ops.release : chosen_rw.ops.release_shared, plain);
    hold_claim(hold, 0);
}

#endif
