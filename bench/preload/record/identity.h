/* From a lock to its record.
 *
 * Most locks are never initialised or destroyed, so an address cannot tell a new lock from an old
 * one. Those have two words that glibc does not use, and one gets a tag; fresh memory has none. The
 * others must be initialised, and go by their address: spinlocks, robust mutexes, and whatever
 * processes share. */
#ifndef BENCH_PRELOAD_RECORD_IDENTITY_H
#define BENCH_PRELOAD_RECORD_IDENTITY_H

#include "bench/preload/record/calls.h"
#include "bench/preload/record/threads.h"

/* A record's number, with that of its origin above it. 0 for a lock that has none. */
typedef uint32_t lock_identity;

static FAST_PATH uint32_t identity_lock(lock_identity identity)
{
    return identity % RECORDED_LOCKS;
}

static FAST_PATH uint32_t identity_origin(lock_identity identity)
{
    return (identity >> 16) % RECORDED_ORIGINS;
}

#define IS_A_WORD(type, first, last)                                                               \
    (offsetof(type, __data.first) % sizeof(uint64_t) == 0 &&                                       \
     offsetof(type, __data.last) + sizeof((type){0}.__data.last) ==                                \
         offsetof(type, __data.first) + sizeof(uint64_t))

/* NOLINTBEGIN(bugprone-sizeof-expression): these members are pointers */
_Static_assert(IS_A_WORD(pthread_mutex_t, __list.__prev, __list.__prev) &&
                   IS_A_WORD(pthread_mutex_t, __list.__next, __list.__next),
               "glibc's mutex has no room for a tag here");
/* NOLINTEND(bugprone-sizeof-expression) */
_Static_assert(offsetof(pthread_mutex_t, __data.__lock) == 0, "the futex must come first");

/* LoongArch's padding is in single bytes, so its reader-writer locks go by their address. */
#ifdef __loongarch__
#define RWLOCK_HAS_ROOM false
#else
#define RWLOCK_HAS_ROOM true
_Static_assert(IS_A_WORD(pthread_rwlock_t, __pad2, __pad2) &&
                   IS_A_WORD(pthread_rwlock_t, __pad3, __pad4),
               "glibc's reader-writer lock has no room for a tag here");
#endif

/* NULL for a lock that goes by its address. */
static FAST_PATH _Atomic uint64_t *tag_of(struct any_lock lock)
{
    if (lock.type == TYPE_MUTEX)
        return UNLIKELY(mutex_flags(lock.mutex) & (MUTEX_ROBUST | MUTEX_PROCESS_SHARED))
                   ? NULL
                   : (_Atomic uint64_t *)&lock.mutex->__data.__list.__prev;
    return lock.type == TYPE_SPINLOCK || !RWLOCK_HAS_ROOM || UNLIKELY(lock.rwlock->__data.__shared)
               ? NULL
               : (_Atomic uint64_t *)&lock.rwlock->__data.__pad2;
}

/* The other word, for a lock that has a tag. It is on a cache line that its holder has anyway. */
static FAST_PATH _Atomic uint64_t *spare_word_of(struct any_lock lock)
{
    return lock.type == TYPE_MUTEX ? (_Atomic uint64_t *)&lock.mutex->__data.__list.__next
                                   : (_Atomic uint64_t *)&lock.rwlock->__data.__pad3;
}

/* The upper half of a tag, which a copy of the lock and a child process get wrong. */
static FAST_PATH uint32_t tag_check(struct any_lock lock)
{
    return (uint32_t)lock.address ^ current.generation;
}

/* `tag` is tag_of the lock. */
static FAST_PATH lock_identity identity_by(const _Atomic uint64_t *tag, struct any_lock lock)
{
    if (LIKELY(tag)) {
        uint64_t value = atomic_load_explicit(tag, memory_order_acquire);
        return LIKELY(value >> 32 == tag_check(lock)) ? (lock_identity)value : 0;
    }
    const struct ledger_entry *entry = ledger_find(key_of(TOPIC_ADDRESS, lock.address));
    return entry ? (lock_identity)atomic_load_explicit(&entry->amount, memory_order_acquire) : 0;
}

static FAST_PATH lock_identity identity_known(struct any_lock lock)
{
    return identity_by(tag_of(lock), lock);
}

/* Gives an identity, never 0, to a lock that has none and is first taken by `stack`. */
lock_identity identity_give(struct any_lock lock, uint32_t stack);
/* Drops the identity of a lock that has just been initialised. */
void identity_forget(struct any_lock lock);

#endif
