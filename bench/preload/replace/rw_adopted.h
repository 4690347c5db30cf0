/* A pthread_rwlock_t as this library sees it. It is adopted at its first use, as a mutex is, and
 * the marks are those of adopted.h. The lock's state is always in an extension. */
#ifndef BENCH_PRELOAD_REPLACE_RW_ADOPTED_H
#define BENCH_PRELOAD_REPLACE_RW_ADOPTED_H

#include "bench/preload/replace/adopted.h"

struct __attribute__((may_alias)) adopted_rw {
    union {
        _Atomic unsigned glibc_readers; /* above 1 while glibc has it locked */
        _Atomic(struct extension *) extension;
    };
    uintptr_t home; /* its own address, unless it has been moved or copied */
    /* glibc zeroes these two in a new lock, and never uses them. */
    _Atomic uint32_t mark;
    uint32_t serial; /* never 0 once it is adopted */
};

_Static_assert(offsetof(pthread_rwlock_t, __data.__readers) == 0 &&
                   offsetof(struct adopted_rw, mark) == offsetof(pthread_rwlock_t, __data.__pad3) &&
                   offsetof(struct adopted_rw, serial) == offsetof(pthread_rwlock_t, __data.__pad4),
               "glibc's reader-writer lock has another layout here");

/* A flag in the mark: the lock may still have holders from before a fork. */
enum { MARK_INHERITED = 1 << 7 };

static inline bool rw_is_adopted(const struct adopted_rw *rwlock)
{
    return (RELAXED(rwlock->mark) & (GENERATION_TAG_BITS | MARK_LEFT | MARK_EARLY)) ==
           GENERATION_TAG;
}

/* All are, except those that processes share. */
static inline bool rw_is_replaceable(const struct adopted_rw *rwlock)
{
    return !((const pthread_rwlock_t *)rwlock)->__data.__shared &&
           (uintptr_t)rwlock % _Alignof(struct adopted_rw) == 0;
}

/* Puts a lock of this generation behind a replaceable one, unless there is one. It never answers
 * ADOPTION_INHERITED, because readers may share the lock with those from before a fork. */
enum adoption rw_adopt(struct locker *self, struct adopted_rw *rwlock);

#endif
