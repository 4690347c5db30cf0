/* What the files of the lock `tuned` share. tuned.c explains the whole. */
#ifndef LOCKS_BLOCKING_TUNED_H
#define LOCKS_BLOCKING_TUNED_H

#include "locks/sync/cpu.h"
#include "locks/sync/mutex.h"

/* Zeroed, it is a free lock. */
struct tuned {
    _Atomic uint8_t held;   /* 0, or the tuned_cpu_tag of where it was taken */
    _Atomic uint8_t flags;  /* of enum tuned_flag; changed only by read-modify-write */
    _Atomic uint16_t turns; /* counts releases; only the holder writes it; a hint to waiters */
};

enum tuned_flag {
    /* Waiters for this lock are in the queue. Changes only under the bucket's guard. */
    TUNED_QUEUED = 1 << 0,
    /* Releases are plain stores, and sleepers pay for the ordering. Only the holder changes it, and
     * sets it only while no waiter is queued or a scout. */
    TUNED_PLAIN = 1 << 1,
    /* A waiter has queued since the last wake-up, and may have left its CPU idle. Under the guard.
     */
    TUNED_VACATED = 1 << 2,
    /* Two bits count forks, and say of which process the waiters are. They change under the guard.
     */
    TUNED_EPOCH = 1 << 3,
    TUNED_EPOCHS = 3 * TUNED_EPOCH,
    /* The bits from here up count scouts: woken waiters, each of whom promises to take the lock or
     * to queue again, and only then leaves the count. It rises only under the guard. */
    TUNED_SCOUT = 1 << 5
};

enum tuned_setting { TUNED_SPIN, TUNED_PATIENCE, TUNED_MEMBARRIER_CPUS, TUNED_PERIOD };

static inline unsigned tuned_scouts(unsigned flags)
{
    return flags / TUNED_SCOUT;
}

/* Whether the next release must wake someone. */
static inline bool tuned_owes_wake(unsigned flags)
{
    return flags & TUNED_QUEUED && tuned_scouts(flags) == 0;
}

/* Why a waiter left the queue. */
enum tuned_call { TUNED_NOT_CALLED, TUNED_CALLED_AS_SCOUT, TUNED_CALLED_AS_HOLDER };

/* This lies on the waiter's stack. The guard protects it from queueing until it is unparked. */
struct tuned_waiter {
    _Atomic uint32_t park;
    enum tuned_call call;
    struct tuned *lock;
    uint64_t ticket;      /* orders the queue, so that it keeps its place; 0 until first queued */
    uint64_t deadline_ns; /* from then on it is handed the lock; 0 until it is first woken */
    struct tuned_waiter *next;
    uint8_t cpu_tag;     /* of where it fell asleep */
    uint8_t passed_over; /* times since then */
};

/* The waiters of every lock whose address hashes here. Buckets are never freed, so a thread may
 * still use one after it has released a lock that the next holder frees. */
struct tuned_bucket {
    /* Counts the times a waiter made a release owe a wake-up. Read by every release. */
    _Alignas(LS_SEPARATION) _Atomic unsigned long alarms;
    _Alignas(LS_SEPARATION) struct mutex guard;
    struct tuned_waiter *first, *last;
    uint64_t tickets;
};
APART(struct tuned_bucket, alarms, guard);

#define TUNED_BUCKET_BITS 9
extern struct tuned_bucket tuned_buckets[1 << TUNED_BUCKET_BITS]
    __attribute__((visibility("hidden")));

/* Fibonacci hashing, which spreads an array of locks whatever its stride. */
static inline struct tuned_bucket *tuned_bucket_of(const struct tuned *lock)
{
    uint64_t mixed = (uint64_t)(uintptr_t)lock * UINT64_C(0x9e3779b97f4a7c15);
    return &tuned_buckets[mixed >> (64 - TUNED_BUCKET_BITS)];
}

static inline uint16_t tuned_turns(const struct tuned *lock)
{
    return atomic_load_explicit(&lock->turns, memory_order_relaxed);
}

static inline uint8_t tuned_cpu_tag(void)
{
    return (uint8_t)(current_cpu() | 0x80);
}

/* Looks first, so that the holder of a held lock keeps its cache line. */
static inline bool tuned_take(struct tuned *lock)
{
    uint8_t free = 0;
    return !atomic_load_explicit(&lock->held, memory_order_relaxed) &&
           atomic_compare_exchange_strong_explicit(&lock->held, &free, tuned_cpu_tag(),
                                                   memory_order_acquire, memory_order_relaxed);
}

/* Competes for a while outside the queue. False once that no longer pays. */
bool tuned_spin(struct tuned *lock, struct ls_thread *self);

/* Queues the waiter and sleeps until it is called. A scout gives up that role here. */
void tuned_sleep(struct tuned_waiter *waiter, const struct ls_thread *self);
/* Releases the lock and wakes a waiter, or hands it to the first if that one is overdue. */
void tuned_release_and_wake(struct tuned *lock, const struct ls_thread *self);
/* Wakes the first waiter if that is owed. The lock may have been freed. */
void tuned_wake_if_owed(struct tuned_bucket *bucket, uintptr_t address,
                        const struct ls_thread *self);

/* Forgets the parent's waiters. Call it in a child before it has any of its own. */
void tuned_after_fork(void);

/* Makes tuned_barrier usable, if the kernel allows and at most `max_cpus` CPUs are online. */
void tuned_barrier_prepare(uint64_t max_cpus);
bool tuned_barrier_usable(uint64_t max_cpus);
/* One less than a power of two: so many plain releases pay for a barrier several times. */
extern __attribute__((visibility("hidden"))) _Atomic uint16_t tuned_barrier_price;
/* Acts as a full fence in every thread of the process. False if the kernel refused. */
bool tuned_barrier(void);

#endif
