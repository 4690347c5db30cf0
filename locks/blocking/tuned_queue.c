/* How the waiters of `tuned` sleep and are woken: in a table of queues keyed by the lock's address,
 * as in Pizlo, "Locking in WebKit", 2016. */
#include "locks/blocking/tuned.h"

#include "locks/sync/park.h"

#include <pthread.h>
#include <string.h>

struct tuned_bucket tuned_buckets[1 << TUNED_BUCKET_BITS];

/* The epoch, in the form of a lock's flags. It changes only in a process that has one thread. */
static uint8_t epoch;
static _Atomic bool is_used;

void tuned_after_fork(void)
{
    if (!atomic_exchange(&is_used, false))
        return;
    memset(tuned_buckets, 0, sizeof tuned_buckets);
    epoch = (epoch + TUNED_EPOCH) & TUNED_EPOCHS;
}

__attribute__((constructor)) static void watch_for_forks(void)
{
    pthread_atfork(NULL, NULL, tuned_after_fork);
}

/* Under the guard. The flags of a lock that has come through a fork tell of threads that are gone.
 */
static void enter_epoch(struct tuned *lock)
{
    uint8_t flags = atomic_load_explicit(&lock->flags, memory_order_relaxed);
    while ((flags & TUNED_EPOCHS) != epoch &&
           !atomic_compare_exchange_weak_explicit(&lock->flags, &flags,
                                                  (flags & TUNED_PLAIN) | epoch,
                                                  memory_order_relaxed, memory_order_relaxed))
        continue;
}

/* Call it before changing a bucket. */
static void note_use(void)
{
    if (!atomic_load_explicit(&is_used, memory_order_relaxed))
        atomic_store_explicit(&is_used, true, memory_order_relaxed);
}

bool tuned_join_spinners(struct tuned_bucket *bucket, uint64_t most)
{
    note_use();
    unsigned count = atomic_load_explicit(&bucket->spinners, memory_order_relaxed);
    while (count < most)
        if (atomic_compare_exchange_weak_explicit(&bucket->spinners, &count, count + 1,
                                                  memory_order_relaxed, memory_order_relaxed))
            return true;
    return false;
}

/* The guard is held for a few cache misses, and whoever waits for it may be holding the lock. */
static void take_guard(struct tuned_bucket *bucket, const struct ls_thread *self)
{
    struct spin_budget budget = {.ns = 2000};
    note_use();
    do {
        if (atomic_load_explicit(&bucket->guard.word, memory_order_relaxed) == MUTEX_FREE &&
            mutex_try_acquire(&bucket->guard))
            return;
    } while (spin_within(&budget, self));
    mutex_acquire(&bucket->guard);
}

static bool goes_before(const struct tuned_waiter *one, const struct tuned_waiter *other)
{
    return one->priority != other->priority ? one->priority > other->priority
                                            : one->ticket < other->ticket;
}

/* Most newcomers go last. One who comes back is among the oldest, so its search is short. */
static void enqueue(struct tuned_bucket *bucket, struct tuned_waiter *waiter)
{
    struct tuned_waiter **link = &bucket->first;
    if (!waiter->ticket)
        waiter->ticket = ++bucket->tickets;
    if (bucket->last && goes_before(bucket->last, waiter))
        link = &bucket->last->next;
    while (*link && goes_before(*link, waiter))
        link = &(*link)->next;
    waiter->next = *link;
    *link = waiter;
    if (!waiter->next)
        bucket->last = waiter;
}

static struct tuned_waiter *first_for(struct tuned_waiter *from, uintptr_t address)
{
    while (from && (uintptr_t)from->lock != address)
        from = from->next;
    return from;
}

static void dequeue(struct tuned_bucket *bucket, struct tuned_waiter *waiter)
{
    struct tuned_waiter *before = NULL, **link = &bucket->first;
    for (; *link != waiter; link = &before->next)
        before = *link;
    *link = waiter->next;
    if (bucket->last == waiter)
        bucket->last = before;
    const struct tuned_waiter *next = first_for(bucket->first, (uintptr_t)waiter->lock);
    unsigned ended =
        TUNED_VACATED | (next ? 0 : TUNED_QUEUED) | (next && next->priority ? 0 : TUNED_URGENT);
    atomic_fetch_and_explicit(&waiter->lock->flags, (uint8_t)~ended, memory_order_relaxed);
}

/* Takes a waiter from the queue to compete for the lock. */
static void call_to_compete(struct tuned_bucket *bucket, struct tuned_waiter *waiter)
{
    waiter->call = waiter->priority ? TUNED_CALLED_URGENTLY : TUNED_CALLED_AS_SCOUT;
    if (waiter->call == TUNED_CALLED_AS_SCOUT)
        atomic_fetch_add_explicit(&waiter->lock->flags, TUNED_SCOUT, memory_order_relaxed);
    dequeue(bucket, waiter);
}

void tuned_wake_if_owed(struct tuned_bucket *bucket, uintptr_t address,
                        const struct ls_thread *self)
{
    take_guard(bucket, self);
    /* A queued waiter keeps its lock alive. If that is a new lock at the old address, waking it
     * early does no harm. */
    struct tuned_waiter *waiter = first_for(bucket->first, address);
    bool owed =
        waiter && tuned_owes_wake(atomic_load_explicit(&waiter->lock->flags, memory_order_relaxed));
    if (owed)
        call_to_compete(bucket, waiter);
    mutex_release(&bucket->guard);
    if (owed)
        unpark(&waiter->park);
}

/* A thread that wakes on the CPU of a running one may wait there for milliseconds, while other CPUs
 * are idle. So one that slept elsewhere goes first, a few times. */
static struct tuned_waiter *best_to_wake(struct tuned_waiter *first)
{
    enum { MOST_PASSED_OVER = 8, MOST_LOOKED_AT = 8 };
    if (first->priority || first->passed_over == MOST_PASSED_OVER)
        return first;
    struct tuned_waiter *other = first;
    for (unsigned i = 0; other && other->cpu == current_cpu(); i++)
        other = i < MOST_LOOKED_AT ? first_for(other->next, (uintptr_t)first->lock) : NULL;
    first->passed_over++;
    return other ? other : first;
}

void tuned_release_and_wake(struct tuned *lock, const struct ls_thread *self)
{
    struct tuned_bucket *bucket = tuned_bucket_of(lock);
    uint8_t held = 0;
    take_guard(bucket, self);
    enter_epoch(lock);
    unsigned flags = atomic_load_explicit(&lock->flags, memory_order_relaxed);
    /* Where one waiter has slept more will, and a fence is cheaper than their barriers. */
    if (flags & TUNED_PLAIN)
        atomic_fetch_and_explicit(&lock->flags, (uint8_t)~TUNED_PLAIN, memory_order_relaxed);
    struct tuned_waiter *waiter = first_for(bucket->first, (uintptr_t)lock);
    if (waiter && waiter->deadline_ns && spin_clock_ns() >= waiter->deadline_ns) {
        held = TUNED_HANDED + waiter->priority;
        waiter->call = TUNED_CALLED_AS_HEIR;
        dequeue(bucket, waiter);
    } else if (waiter && (waiter->priority || tuned_scouts(flags) < TUNED_MOST_SCOUTS)) {
        waiter = best_to_wake(waiter);
        call_to_compete(bucket, waiter);
    } else {
        waiter = NULL;
    }
    /* Under the guard, so that whoever queues next sees it without any barrier. */
    atomic_store_explicit(&lock->held, held, memory_order_release);
    mutex_release(&bucket->guard);
    if (waiter)
        unpark(&waiter->park);
}

/* Under the guard. An heir may wait long for a CPU, so a waiter of higher priority takes its place.
 */
static bool take_from_heir(const struct tuned_waiter *waiter)
{
    uint8_t held = atomic_load_explicit(&waiter->lock->held, memory_order_relaxed);
    return held >= TUNED_HANDED && held < TUNED_HANDED + waiter->priority &&
           tuned_take_from(waiter->lock, held);
}

/* Under the guard. Queues the waiter, and says whether it must raise an alarm: it must if releases
 * now owe a wake-up where they owed none. A real-time thread always does, so that it never
 * depends on an ordinary waiter to notice that the lock is free. */
static bool join(struct tuned_bucket *bucket, struct tuned_waiter *waiter)
{
    _Atomic uint8_t *flags = &waiter->lock->flags;
    uint8_t begun = TUNED_QUEUED | TUNED_VACATED | (waiter->priority ? TUNED_URGENT : 0);
    enqueue(bucket, waiter);
    unsigned before = atomic_fetch_or_explicit(flags, begun, memory_order_relaxed);
    unsigned after = before | begun;
    if (waiter->call == TUNED_CALLED_AS_SCOUT)
        after = atomic_fetch_sub_explicit(flags, TUNED_SCOUT, memory_order_relaxed) - TUNED_SCOUT;
    return waiter->priority || (!tuned_owes_wake(before) && tuned_owes_wake(after));
}

/* The holder may have read the flags before they changed. It stores to `held` and then loads
 * `alarms`; we store to `alarms` and then load `held`. With both pairs kept in order, either it
 * sees the alarm, or we see the lock free and make the wake-up that it missed. */
static void raise_alarm(struct tuned_bucket *bucket, struct tuned_waiter *waiter,
                        const struct ls_thread *self)
{
    struct tuned *lock = waiter->lock;
    atomic_fetch_add_explicit(&bucket->alarms, 1, memory_order_seq_cst);
    bool plain = atomic_load_explicit(&lock->flags, memory_order_relaxed) & TUNED_PLAIN;
    bool ordered = !plain || tuned_barrier();
    /* A sandbox entered after initialisation can refuse the barrier. The holder's store still
     * arrives in the end, so look for it now and then. */
    while (!park_released(&waiter->park)) {
        if (!atomic_load_explicit(&lock->held, memory_order_seq_cst)) {
            tuned_wake_if_owed(bucket, (uintptr_t)lock, self);
            return;
        }
        if (ordered)
            return;
        nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    }
}

bool tuned_sleep(struct tuned_waiter *waiter, const struct ls_thread *self)
{
    struct tuned_bucket *bucket = tuned_bucket_of(waiter->lock);
    waiter->priority = tuned_priority();
    waiter->cpu = current_cpu();
    waiter->passed_over = 0;
    park_set(&waiter->park);
    take_guard(bucket, self);
    enter_epoch(waiter->lock);
    bool is_taken = take_from_heir(waiter), must_alarm = !is_taken && join(bucket, waiter);
    mutex_release(&bucket->guard);
    if (is_taken)
        return true;
    if (must_alarm)
        raise_alarm(bucket, waiter, self);
    park(&waiter->park);
    /* An heir that was robbed may claim a later hand-off. Whoever comes second waits again. */
    return waiter->call == TUNED_CALLED_AS_HEIR &&
           tuned_take_from(waiter->lock, TUNED_HANDED + waiter->priority);
}
