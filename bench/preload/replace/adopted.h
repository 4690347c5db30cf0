/* A pthread mutex as this library sees it. Most mutexes are never initialised by a call, so each is
 * adopted at its first use. Whatever makes a new mutex zeroes the mark, so none goes stale. */
#ifndef BENCH_PRELOAD_REPLACE_ADOPTED_H
#define BENCH_PRELOAD_REPLACE_ADOPTED_H

#include "bench/preload/replace/chosen.h"
#include "bench/preload/replace/extension.h"

#include <pthread.h>
#include <threads.h>

/* The owner, the count and the kind keep glibc's meaning, because assertions and debuggers read
 * them. The mark is the generation that adopted the mutex, with the flags below. A mutex that is
 * left to glibc has a mark too, so it lies in a field that glibc does not use for that kind. */
struct __attribute__((may_alias)) adopted {
    union {
        _Atomic int glibc_word;             /* not 0 while glibc has the mutex locked */
        _Atomic uint32_t condition_waiters; /* once adopted: the threads that will take it back */
    };
    union {
        _Atomic uint32_t count; /* how often the owner has locked a recursive mutex */
        _Atomic uint32_t plain_mark;
    };
    _Atomic pid_t owner;
    uint32_t serial;
    _Atomic int kind;
    _Atomic uint32_t checked_mark;
    union { /* glibc uses these bytes for robust mutexes only */
        unsigned char state[EMBEDDED_BYTES];
        struct {
            _Atomic(struct extension *) extension;
            uintptr_t home; /* its own address, unless it has been moved or copied */
        };
    };
};

#define LIES_AT(ours, glibcs)                                                                      \
    _Static_assert(offsetof(struct adopted, ours) == offsetof(pthread_mutex_t, __data.glibcs),     \
                   "glibc's mutex has another layout here")
LIES_AT(glibc_word, __lock);
LIES_AT(count, __count);
LIES_AT(owner, __owner);
LIES_AT(serial, __nusers);
LIES_AT(kind, __kind);
LIES_AT(checked_mark, __spins);
LIES_AT(state, __list);
#undef LIES_AT
_Static_assert(sizeof(struct adopted) <= sizeof(pthread_mutex_t) &&
                   sizeof(mtx_t) == sizeof(pthread_mutex_t),
               "glibc's mutex has another size here");

enum mark {
    MARK_BUSY = 1 << 3,    /* a thread is setting up its lock */
    MARK_AWAITED = 1 << 4, /* a timed lock is starving, so newcomers hold back */
    /* These two stand in place of a generation. */
    MARK_LEFT = 1 << 5, /* it is glibc's for good */
    MARK_EARLY = 1 << 6 /* it was used before the library had started */
};

enum { KIND_TYPE_BITS = 3, KIND_ELISION_FLAGS = 256 | 512 };

static FAST_PATH int type_of(const struct adopted *mutex)
{
    return RELAXED(mutex->kind) & KIND_TYPE_BITS;
}

/* Recursive and error-checking mutexes check who their owner is. The others are plain. */
static FAST_PATH bool is_checked(const struct adopted *mutex)
{
    int type = type_of(mutex);
    return type == PTHREAD_MUTEX_RECURSIVE || type == PTHREAD_MUTEX_ERRORCHECK;
}

static FAST_PATH _Atomic uint32_t *mark_of(struct adopted *mutex)
{
    return is_checked(mutex) ? &mutex->checked_mark : &mutex->plain_mark;
}

/* Whether the chosen lock is behind it, in this process or in an ancestor. */
static inline bool is_adopted(struct adopted *mutex)
{
    return (RELAXED(*mark_of(mutex)) & (GENERATION_TAG_BITS | MARK_LEFT | MARK_EARLY)) ==
           GENERATION_TAG;
}

/* The other bits of a kind make a mutex robust, process-shared or aware of priorities. */
static inline bool is_replaceable(const struct adopted *mutex)
{
    return !(RELAXED(mutex->kind) & ~(KIND_TYPE_BITS | KIND_ELISION_FLAGS)) &&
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
