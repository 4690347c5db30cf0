/* What the files of the lock `tuned` share. tuned.c explains the whole. */
#ifndef LOCKS_BLOCKING_TUNED_H
#define LOCKS_BLOCKING_TUNED_H

#include "locks/sync/cpu.h"
#include "locks/sync/mutex.h"

/* Zeroed, it is a free lock. */
struct tuned {
    _Atomic uint8_t held;   /* of enum tuned_held */
    _Atomic uint8_t flags;  /* of enum tuned_flag; changed only by read-modify-write */
    _Atomic uint16_t turns; /* counts releases; only the holder writes it; a hint to waiters */
};

/* A lock is free while `held` is 0. */
enum tuned_held {
    /* Plus the priority of a waiter: the lock was handed to it, and it has yet to claim it. */
    TUNED_HANDED = 1,
    /* Plus the number of the CPU on which the lock was taken. */
    TUNED_ON_CPU = 128,
    /* It was taken on a CPU whose number does not fit. That CPU keeps a note (tuned_thread.c). */
    TUNED_ON_HIGH_CPU = 255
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
    /* The first waiter in the queue is a real-time thread. Changes only under the guard. */
    TUNED_URGENT = 1 << 5,
    /* The bits from here up count scouts: woken waiters, each of whom promises to take the lock or
     * to queue again, and only then leaves the count. It rises only under the guard. */
    TUNED_SCOUT = 1 << 6
};

enum { TUNED_MOST_SCOUTS = UINT8_MAX / TUNED_SCOUT };

enum tuned_setting {
    TUNED_SPIN,
    TUNED_PATIENCE,
    TUNED_MEMBARRIER_CPUS,
    TUNED_PERIOD,
    TUNED_SPINNERS
};

static inline unsigned tuned_scouts(unsigned flags)
{
    return flags / TUNED_SCOUT;
}

/* Whether the next release must wake someone. */
static inline bool tuned_owes_wake(unsigned flags)
{
    return flags & TUNED_QUEUED && (tuned_scouts(flags) == 0 || flags & TUNED_URGENT);
}

/* Why a waiter left the queue. */
enum tuned_call {
    TUNED_NOT_CALLED,
    TUNED_CALLED_AS_SCOUT,
    TUNED_CALLED_URGENTLY, /* it is a real-time thread, which competes without being counted */
    TUNED_CALLED_AS_HEIR   /* the lock was handed to it */
};

/* This lies on the waiter's stack. The guard protects it from queueing until it is unparked. */
struct tuned_waiter {
    _Atomic uint32_t park;
    enum tuned_call call;
    struct tuned *lock;
    uint64_t ticket;      /* orders the queue, so that it keeps its place; 0 until first queued */
    uint64_t deadline_ns; /* from then on it is handed the lock; 0 until it is first woken */
    struct tuned_waiter *next;
    unsigned cpu;        /* where it fell asleep */
    uint8_t passed_over; /* times since then */
    uint8_t priority;    /* its tuned_priority then, which orders the queue before the ticket */
};

/* The waiters of every lock whose address hashes here. Buckets are never freed, so a thread may
 * still use one after it has released a lock that the next holder frees. */
struct tuned_bucket {
    /* Counts the times a waiter made a release owe a wake-up. Read by every release. */
    _Alignas(LS_SEPARATION) _Atomic unsigned long alarms;
    _Alignas(LS_SEPARATION) struct mutex guard;
    struct tuned_waiter *first, *last;
    uint64_t tickets;
    _Atomic unsigned spinners; /* the waiters that are in a long spin; needs no guard */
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

/* The caller's real-time priority, from 1 to 100, or 0 for an ordinary thread. A system call. */
uint8_t tuned_priority(void);
/* tuned_take_from, on a CPU whose number does not fit into the lock. */
bool tuned_take_on_high_cpu(struct tuned *lock, uint8_t expected, unsigned cpu);
/* Whether the holder took the lock on the CPU that the caller now has. */
bool tuned_was_taken_here(const struct tuned *lock);

static inline bool tuned_is_high_cpu(unsigned cpu)
{
    return cpu >= TUNED_ON_HIGH_CPU - TUNED_ON_CPU;
}

static inline bool tuned_mark_held(struct tuned *lock, uint8_t expected, uint8_t held)
{
    return atomic_compare_exchange_strong_explicit(&lock->held, &expected, held,
                                                   memory_order_acquire, memory_order_relaxed);
}

/* Takes the lock if `held` is as expected. */
static inline bool tuned_take_from(struct tuned *lock, uint8_t expected)
{
    unsigned cpu = current_cpu();
    if (__builtin_expect(tuned_is_high_cpu(cpu), 0))
        return tuned_take_on_high_cpu(lock, expected, cpu);
    return tuned_mark_held(lock, expected, (uint8_t)(TUNED_ON_CPU + cpu));
}

/* Looks first, so that the holder of a held lock keeps its cache line. */
static inline bool tuned_take(struct tuned *lock)
{
    return !atomic_load_explicit(&lock->held, memory_order_relaxed) && tuned_take_from(lock, 0);
}

/* Competes outside the queue, for at most the setting `spin`. True if it has taken the lock. */
bool tuned_spin(struct tuned *lock, struct ls_thread *self);
/* Counts the caller among the bucket's spinners, unless there are `most` already. */
bool tuned_join_spinners(struct tuned_bucket *bucket, uint64_t most);

/* Queues the waiter and sleeps until it is called. A scout gives up that role here. True if the
 * waiter now holds the lock. */
bool tuned_sleep(struct tuned_waiter *waiter, const struct ls_thread *self);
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
/* One less than a power of two: so many plain releases make up several times for what a barrier
 * costs one CPU. */
extern __attribute__((visibility("hidden"))) _Atomic uint16_t tuned_barrier_price;
/* Counts a period of at least that many releases. True the first time, which finds out the price,
 * and then once there has been one for each CPU that a barrier may interrupt. Call it only if the
 * barrier is usable. */
bool tuned_barrier_earned(void);
/* Acts as a full fence in every thread of the process. False if the kernel refused. */
bool tuned_barrier(void);

#endif
