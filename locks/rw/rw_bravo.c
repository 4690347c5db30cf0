/* BRAVO over the phase-fair lock. While the lock is biased, a reader does not write to it at all:
 * it puts the lock's address in a slot of one table that all locks share. A writer takes the
 * underlying lock, revokes the bias, and waits until no slot names the lock.
 *
 * Reads scale, as each reader writes its own slot. Revoking scans the whole table, so the bias then
 * stays off for a multiple of the time that took, which bounds what writers lose.
 *
 * A reader writes its slot and reads the bias, while a writer writes the bias and reads the slots.
 * One must see the other, so those four steps are sequentially consistent. */
#include "locks/rw/phase_fair.h"
#include "locks/sync/spin.h"

enum { INHIBIT };
static const struct ls_setting settings[] = {
    [INHIBIT] = {"inhibit",
                 "after a writer has closed the readers' fast path, it stays closed for this many "
                 "times as long as closing it took",
                 LS_COUNT, 9, 0, 1000000},
    {0}};

struct bravo {
    struct phase_fair underlying;
    _Atomic bool biased;     /* set under the shared lock, cleared under the exclusive one */
    uint64_t unbiased_until; /* written under the exclusive lock */
};

struct slot {
    _Atomic(struct bravo *) reading;
};

/* A reader's note of its slot, or of NULL if it holds the underlying lock. The slot itself cannot
 * tell: another reader of the same lock may have it. */
struct reader {
    struct slot *slot;
};
NODE_PAYLOAD(struct reader);

enum { SLOT_BITS = 12, SLOTS = 1 << SLOT_BITS };
static _Alignas(LS_SEPARATION) struct slot slots[SLOTS];

/* A hash of the lock picks a start. From there the odd stride gives each of up to SLOTS threads its
 * own slot, and neighbours their own cache lines. */
static struct slot *slot_of(const struct bravo *bravo, const struct ls_thread *self)
{
    uint64_t start = (uintptr_t)bravo * UINT64_C(0x9e3779b97f4a7c15) >> (64 - SLOT_BITS);
    return &slots[(start + (uint64_t)self->index * 17) % SLOTS];
}

static bool looks_biased(struct bravo *bravo)
{
    return atomic_load_explicit(&bravo->biased, memory_order_relaxed);
}

/* Releases, to pass the last writer's work on to readers that never touch the underlying lock. */
static void bias(struct bravo *bravo)
{
    atomic_store_explicit(&bravo->biased, true, memory_order_release);
}

static void vacate(struct slot *slot)
{
    atomic_store_explicit(&slot->reading, NULL, memory_order_release);
}

static bool occupy(struct slot *slot, struct bravo *bravo)
{
    struct bravo *empty = NULL;
    if (!looks_biased(bravo) ||
        !atomic_compare_exchange_strong_explicit(&slot->reading, &empty, bravo,
                                                 memory_order_seq_cst, memory_order_relaxed))
        return false;
    if (atomic_load_explicit(&bravo->biased, memory_order_seq_cst))
        return true;
    vacate(slot);
    return false;
}

static void acquire_shared(struct ls_lock *lock, struct ls_thread *self)
{
    struct bravo *bravo = (struct bravo *)lock;
    struct reader *reader = node_claim(self, lock);
    reader->slot = slot_of(bravo, self);
    if (occupy(reader->slot, bravo))
        return;
    reader->slot = NULL;
    phase_fair_acquire_shared(lock, self);
    if (!looks_biased(bravo) && spin_clock_ns() >= bravo->unbiased_until)
        bias(bravo);
}

static void release_shared(struct ls_lock *lock, struct ls_thread *self)
{
    const struct reader *reader = node_retire(self, lock);
    if (reader->slot)
        vacate(reader->slot);
    else
        phase_fair_release_shared(lock, self);
}

/* Unless it may `wait`, it gives up at the first reader, and returns false with the bias restored:
 * the next writer would not look for that reader otherwise. */
SLOW_PATH static bool revoke_bias(struct bravo *bravo, const struct ls_thread *self, bool wait)
{
    atomic_store_explicit(&bravo->biased, false, memory_order_seq_cst);
    uint64_t start = spin_clock_ns();
    for (struct slot *slot = slots; slot < slots + SLOTS; slot++)
        while (__builtin_expect(atomic_load_explicit(&slot->reading, memory_order_seq_cst) == bravo,
                                0)) {
            if (!wait) {
                bias(bravo);
                return false;
            }
            ls_spin(self);
        }
    uint64_t now = spin_clock_ns();
    bravo->unbiased_until = now + (now - start) * self->config->settings[INHIBIT];
    return true;
}

static void acquire(struct ls_lock *lock, struct ls_thread *self)
{
    phase_fair_acquire(lock, self);
    if (looks_biased((struct bravo *)lock))
        revoke_bias((struct bravo *)lock, self, true);
}

static bool try_acquire(struct ls_lock *lock, struct ls_thread *self)
{
    if (!phase_fair_try_acquire(lock, self))
        return false;
    if (!looks_biased((struct bravo *)lock) || revoke_bias((struct bravo *)lock, self, false))
        return true;
    phase_fair_release(lock, self);
    return false;
}

const struct ls_lock_ops lock_rw_bravo = {
    .name = "rw-bravo",
    .family = "rw",
    .summary = "phase-fair, with a shared table that lets readers bypass the lock",
    .source = "Dice and Kogan, BRAVO: Biased Locking for Reader-Writer Locks, 2019",
    .fairness = LS_BOUNDED,
    .waiting = LS_SPINS,
    .flags = LS_ANY_THREAD_RELEASES,
    .settings = settings,
    LOCK_STATE(struct bravo),
    .acquire = acquire,
    .release = phase_fair_release,
    .try_acquire = try_acquire,
    .acquire_shared = acquire_shared,
    .release_shared = release_shared,
};
