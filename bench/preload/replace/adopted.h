/* A pthread mutex as this library sees it. Most mutexes are never initialised by a call, so each is
 * adopted at its first use. Whatever makes a new mutex zeroes the mark, so none goes stale. */
#ifndef BENCH_PRELOAD_REPLACE_ADOPTED_H
#define BENCH_PRELOAD_REPLACE_ADOPTED_H

#include "bench/preload/replace/chosen.h"
#include "bench/preload/replace/extension.h"

#include <pthread.h>

struct __attribute__((may_alias)) adopted {
    union {
        _Atomic int glibc_word; /* not 0 while glibc has the mutex locked */
        unsigned char state[EMBEDDED_BYTES];
        struct {
            _Atomic(struct extension *) extension;
            uintptr_t home; /* its own address, unless it has been moved or copied */
        };
    };
    _Atomic int kind; /* glibc's, and left alone */
    int spins;        /* likewise */
    /* glibc uses the rest for robust mutexes only. */
    _Atomic uint32_t mark; /* the generation that adopted it, with the flags below */
    uint32_t serial;
};

_Static_assert(offsetof(struct adopted, kind) == offsetof(pthread_mutex_t, __data.__kind) &&
                   offsetof(struct adopted, mark) == offsetof(pthread_mutex_t, __data.__list),
               "glibc's mutex has another layout here");

enum mark {
    MARK_BUSY = 1 << 3,    /* a thread is setting up its lock */
    MARK_AWAITED = 1 << 4, /* a timed lock is starving, so newcomers hold back */
    /* These two stand in place of a generation. */
    MARK_LEFT = 1 << 5, /* it is glibc's for good */
    MARK_EARLY = 1 << 6 /* it was used before the library had started */
};

/* Whether the chosen lock is behind it, in this process or in an ancestor. */
static inline bool is_adopted(const struct adopted *mutex)
{
    return (RELAXED(mutex->mark) & (GENERATION_TAG_BITS | MARK_LEFT | MARK_EARLY)) ==
           GENERATION_TAG;
}

/* Default and adaptive mutexes are, whatever they say about lock elision. */
static inline bool is_replaceable(const struct adopted *mutex)
{
    enum { ELISION_FLAGS = 256 | 512 };
    int kind = RELAXED(mutex->kind) & ~ELISION_FLAGS;
    return (kind == PTHREAD_MUTEX_NORMAL || kind == PTHREAD_MUTEX_ADAPTIVE_NP) &&
           (uintptr_t)mutex % _Alignof(struct adopted) == 0;
}

enum adoption {
    ADOPTION_DONE,
    ADOPTION_UNDER_WAY, /* in another thread */
    ADOPTION_INHERITED, /* it has been locked since before the fork */
    ADOPTION_DECLINED   /* it is glibc's */
};

/* Puts a lock of this generation behind a replaceable mutex, unless there is one. `caller` is the
 * code that wants the mutex. */
enum adoption adopt(struct locker *self, struct adopted *mutex, uintptr_t caller);

#endif
