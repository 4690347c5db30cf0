/* A general-purpose blocking mutex in four bytes: one compare-and-swap to acquire, and a plain
 * store to release while nobody sleeps.
 *
 * A waiter spins (tuned_spin.c), then sleeps in a queue outside the lock (tuned_queue.c). A release
 * wakes a sleeper to compete, since a lock handed to a sleeper stands idle while it wakes. But a
 * sleeper that has been losing for `patience` is handed the lock, which bounds every wait.
 * Real-time threads queue ahead of the rest, by priority, and every release wakes the first.
 *
 * A release reads the flags before its store, because the next holder may free the lock straight
 * after. A waiter that queues in between raises an alarm in the table of queues, which the release
 * reads after its store. That needs a fence between the two, or else a rare waiter can impose one
 * from outside (tuned_barrier.c). Each lock finds out as it runs which is cheaper. */
#include "locks/blocking/tuned.h"

#include "locks/sync/spin.h"

static const struct ls_setting settings[] = {
    [TUNED_SPIN] = SPIN_SETTING(40000),
    [TUNED_PATIENCE] = {"patience", "how long a woken waiter competes before it is handed the lock",
                        LS_NANOSECONDS, 500000, 0, 10000000000},
    [TUNED_MEMBARRIER_CPUS] = {"membarrier-cpus",
                               "the lock releases without a memory fence only on machines with at "
                               "most this many CPUs; 0 means that it always uses a fence",
                               LS_COUNT, 1000000, 0, 1000000},
    [TUNED_PERIOD] = {"period",
                      "the least number of releases with a fence before the lock tries to do "
                      "without one again; it must be a power of two",
                      LS_COUNT, 4096, 1, 65536},
    [TUNED_SPINNERS] = {"spinners", "how many waiters may spin for longer than 2us at once",
                        LS_COUNT, 2, 0, 1000000},
    {0}};

static int init(struct ls_lock *state UNUSED, const struct ls_config *config)
{
    tuned_barrier_prepare(config->settings[TUNED_MEMBARRIER_CPUS]);
    return 0;
}

/* A scout that loses to running threads would cost them a system call each time that it
 * queued again. So it stays a scout, and looks in now and then. False if it had better queue: the
 * lock has stopped changing hands, or it is time to be handed the lock. */
static bool take_between_naps(const struct tuned_waiter *waiter)
{
    enum { FIRST_NAP_NS = 20000 };
    struct tuned *lock = waiter->lock;
    for (uint64_t ns = FIRST_NAP_NS; spin_clock_ns() < waiter->deadline_ns; ns *= 2) {
        uint16_t before = tuned_turns(lock);
        futex_nap(ns);
        if (tuned_take(lock))
            return true;
        if ((uint16_t)(tuned_turns(lock) - before) < 2)
            break;
    }
    return false;
}

SLOW_PATH static void wait_for(struct tuned *lock, struct ls_thread *self)
{
    struct tuned_waiter waiter = {.lock = lock};
    while (!tuned_spin(lock, self) &&
           !(waiter.call == TUNED_CALLED_AS_SCOUT && take_between_naps(&waiter))) {
        if (tuned_sleep(&waiter, self) || tuned_take(lock))
            break;
        if (!waiter.deadline_ns)
            waiter.deadline_ns = spin_clock_ns() + self->config->settings[TUNED_PATIENCE];
    }
    /* No alarm is needed: if a release now owes a wake-up, it is our own. */
    if (waiter.call == TUNED_CALLED_AS_SCOUT)
        atomic_fetch_sub_explicit(&lock->flags, TUNED_SCOUT, memory_order_relaxed);
}

__attribute__((noinline)) static void acquire_on_high_cpu(struct tuned *lock,
                                                          struct ls_thread *self, unsigned cpu)
{
    if (!tuned_take_on_high_cpu(lock, 0, cpu))
        wait_for(lock, self);
}

/* This spells out tuned_take so that each rare case is a tail call, and no register is saved. */
static void acquire(struct ls_lock *state, struct ls_thread *self)
{
    struct tuned *lock = (struct tuned *)state;
    if (__builtin_expect(atomic_load_explicit(&lock->held, memory_order_relaxed), 0)) {
        wait_for(lock, self);
        return;
    }
    unsigned cpu = current_cpu();
    if (__builtin_expect(tuned_is_high_cpu(cpu), 0))
        acquire_on_high_cpu(lock, self, cpu);
    else if (__builtin_expect(!tuned_mark_held(lock, 0, (uint8_t)(TUNED_ON_CPU + cpu)), 0))
        wait_for(lock, self);
}

static bool try_acquire(struct ls_lock *state, struct ls_thread *self UNUSED)
{
    return tuned_take((struct tuned *)state);
}

/* A scout may wait milliseconds for a CPU while others, whose CPUs are idle, sleep behind it. So
 * a release sends another when a waiter has just left a CPU, and now and then anyway, up to a limit
 * that keeps hundreds of sleepers from being woken only to spin. */
static bool should_wake(unsigned flags, unsigned turn)
{
    enum { TURNS_PER_EXTRA_WAKE = 256 };
    if (__builtin_expect(!(flags & TUNED_QUEUED), 1))
        return false;
    return tuned_owes_wake(flags) || ((flags & TUNED_VACATED || turn % TURNS_PER_EXTRA_WAKE == 0) &&
                                      tuned_scouts(flags) < TUNED_MOST_SCOUTS);
}

/* For the holder, once in each period. The first sleeper ends it again, so there is at most one
 * barrier in a period. */
SLOW_PATH static void try_plain_releases(struct tuned *lock, uint8_t flags,
                                         const struct ls_thread *self)
{
    if (!(flags & ~TUNED_EPOCHS) &&
        tuned_barrier_usable(self->config->settings[TUNED_MEMBARRIER_CPUS]) &&
        tuned_barrier_earned())
        atomic_compare_exchange_strong_explicit(&lock->flags, &flags, flags | TUNED_PLAIN,
                                                memory_order_relaxed, memory_order_relaxed);
}

static bool ends_period(unsigned turn, const struct ls_thread *self)
{
    return !(turn & ((self->config->settings[TUNED_PERIOD] - 1) |
                     atomic_load_explicit(&tuned_barrier_price, memory_order_relaxed)));
}

/* The load must not pass the store. Once the store is made, the lock may be gone. */
static unsigned long free_and_read_alarms(struct tuned *lock, unsigned flags,
                                          const struct tuned_bucket *bucket)
{
    if (__builtin_expect(!(flags & TUNED_PLAIN), 0)) {
        /* Not a store: QEMU lets a load-acquire pass a store-release, as no real Arm core does. */
        atomic_exchange_explicit(&lock->held, 0, memory_order_seq_cst);
        return atomic_load_explicit(&bucket->alarms, memory_order_seq_cst);
    }
    atomic_store_explicit(&lock->held, 0, memory_order_release);
    atomic_signal_fence(memory_order_seq_cst); /* membarrier restrains only the processor */
    return atomic_load_explicit(&bucket->alarms, memory_order_relaxed);
}

static void release(struct ls_lock *state, struct ls_thread *self)
{
    struct tuned *lock = (struct tuned *)state;
    uintptr_t address = (uintptr_t)lock;
    struct tuned_bucket *bucket = tuned_bucket_of(lock);
    /* Acquire: if this count includes a waiter's alarm, the flags below include that waiter. */
    unsigned long alarms = atomic_load_explicit(&bucket->alarms, memory_order_acquire);
    unsigned flags = atomic_load_explicit(&lock->flags, memory_order_relaxed);
    uint16_t turn = (uint16_t)(tuned_turns(lock) + 1);
    atomic_store_explicit(&lock->turns, turn, memory_order_relaxed);

    if (__builtin_expect(should_wake(flags, turn), 0)) {
        tuned_release_and_wake(lock, self);
        return;
    }
    if (__builtin_expect(!(flags & TUNED_PLAIN), 0) && ends_period(turn, self))
        try_plain_releases(lock, (uint8_t)flags, self);
    if (__builtin_expect(free_and_read_alarms(lock, flags, bucket) != alarms, 0))
        tuned_wake_if_owed(bucket, address, self);
}

const struct ls_lock_ops lock_tuned = {
    .name = "tuned",
    .family = "blocking",
    .summary = "adaptive spinning, a release without a fence, and a hand-off to starved waiters",
    .source = "lockscale; after Pizlo, Locking in WebKit, 2016",
    .fairness = LS_BOUNDED,
    .waiting = LS_SPINS_THEN_SLEEPS,
    .flags = LS_FREE_AFTER_RELEASE | LS_ANY_THREAD_RELEASES,
    .settings = settings,
    LOCK_STATE(struct tuned),
    .init = init,
    .acquire = acquire,
    .release = release,
    .try_acquire = try_acquire,
    .after_fork = tuned_after_fork,
};
