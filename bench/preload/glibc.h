/* The functions that this library hides: glibc's, or those of a library preloaded behind it. */
#ifndef BENCH_PRELOAD_GLIBC_H
#define BENCH_PRELOAD_GLIBC_H

#include "bench/preload/preload.h"

#include <errno.h>
#include <pthread.h>
#include <threads.h>

#define EACH_GLIBC_FUNCTION(X)                                                                     \
    X(mutex_lock, pthread_mutex_t *)                                                               \
    X(mutex_trylock, pthread_mutex_t *)                                                            \
    X(mutex_unlock, pthread_mutex_t *)                                                             \
    X(mutex_timedlock, pthread_mutex_t *, const struct timespec *)                                 \
    X(mutex_clocklock, pthread_mutex_t *, clockid_t, const struct timespec *)                      \
    X(mutex_init, pthread_mutex_t *, const pthread_mutexattr_t *)                                  \
    X(mutex_destroy, pthread_mutex_t *)                                                            \
    X(cond_wait, pthread_cond_t *, pthread_mutex_t *)                                              \
    X(cond_timedwait, pthread_cond_t *, pthread_mutex_t *, const struct timespec *)                \
    X(cond_clockwait, pthread_cond_t *, pthread_mutex_t *, clockid_t, const struct timespec *)     \
    X(cond_init, pthread_cond_t *, const pthread_condattr_t *)                                     \
    X(cond_destroy, pthread_cond_t *)                                                              \
    X(cond_signal, pthread_cond_t *)                                                               \
    X(cond_broadcast, pthread_cond_t *)                                                            \
    X(rwlock_rdlock, pthread_rwlock_t *)                                                           \
    X(rwlock_wrlock, pthread_rwlock_t *)                                                           \
    X(rwlock_tryrdlock, pthread_rwlock_t *)                                                        \
    X(rwlock_trywrlock, pthread_rwlock_t *)                                                        \
    X(rwlock_timedrdlock, pthread_rwlock_t *, const struct timespec *)                             \
    X(rwlock_timedwrlock, pthread_rwlock_t *, const struct timespec *)                             \
    X(rwlock_clockrdlock, pthread_rwlock_t *, clockid_t, const struct timespec *)                  \
    X(rwlock_clockwrlock, pthread_rwlock_t *, clockid_t, const struct timespec *)                  \
    X(rwlock_unlock, pthread_rwlock_t *)                                                           \
    X(rwlock_init, pthread_rwlock_t *, const pthread_rwlockattr_t *)                               \
    X(create, pthread_t *, const pthread_attr_t *, void *(*)(void *), void *)                      \
    X(spin_init, pthread_spinlock_t *, int)                                                        \
    X(spin_unlock, pthread_spinlock_t *)                                                           \
    X(spin_lock, pthread_spinlock_t *)                                                             \
    X(spin_trylock, pthread_spinlock_t *)

struct glibc {
#define MEMBER(name, ...) int (*name)(__VA_ARGS__);
    EACH_GLIBC_FUNCTION(MEMBER)
#undef MEMBER
};

extern HIDDEN struct glibc glibc_functions;
extern HIDDEN _Atomic bool glibc_found;

const struct glibc *glibc_find(void);

static inline const struct glibc *glibc(void)
{
    return LIKELY(atomic_load_explicit(&glibc_found, memory_order_acquire)) ? &glibc_functions
                                                                            : glibc_find();
}

/* False for a function of another library, as of a tracer that stands between this one and glibc.
 */
bool glibc_defines(const void *function);

/* The real dlvsym, which the replacing library hides too. */
typedef void *glibc_versioned_lookup(void *handle, const char *name, const char *version);
glibc_versioned_lookup *glibc_dlvsym(void);

/* How long a caller will wait, for a mutex or on a condition variable. */
struct patience {
    enum { WAIT_FOR_EVER, WAIT_NEVER, WAIT_UNTIL, WAIT_UNTIL_ON_CLOCK } wait;
    clockid_t clock; /* for WAIT_UNTIL: CLOCK_REALTIME, which a condition variable may overrule */
    const struct timespec *deadline;
};

static inline bool patience_has_valid_clock(const struct patience *patience)
{
    return patience->clock == CLOCK_REALTIME || patience->clock == CLOCK_MONOTONIC;
}

static inline bool patience_has_valid_deadline(const struct patience *patience)
{
    return !patience->deadline || (unsigned long)patience->deadline->tv_nsec < 1000000000;
}

static inline struct patience patience_until(const struct timespec *deadline)
{
    return (struct patience){WAIT_UNTIL, CLOCK_REALTIME, deadline};
}

/* Each calls the function that goes with the patience. */
int glibc_mutex_lock(pthread_mutex_t *mutex, const struct patience *patience);
int glibc_condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                         const struct patience *patience);

/* Whether a thread that came to one of glibc's reader-writer locks now would find it taken. Since
 * glibc 2.25 one word has a flag for the writer and, above three flags, the number of readers. */
enum { GLIBC_WRITE_LOCKED = 2, GLIBC_ONE_READER = 8 };

static inline bool glibc_reader_must_wait(const pthread_rwlock_t *lock)
{
    return __atomic_load_n(&lock->__data.__readers, __ATOMIC_RELAXED) & GLIBC_WRITE_LOCKED;
}

static inline bool glibc_writer_must_wait(const pthread_rwlock_t *lock)
{
    unsigned word = __atomic_load_n(&lock->__data.__readers, __ATOMIC_RELAXED);
    return word & GLIBC_WRITE_LOCKED || word >= GLIBC_ONE_READER;
}

/* glibc's C11 objects are its pthread ones, but its C11 functions bypass the pthread names. */
static inline int as_c11(int error)
{
    return error == 0           ? thrd_success
           : error == EBUSY     ? thrd_busy
           : error == ETIMEDOUT ? thrd_timedout
           : error == ENOMEM    ? thrd_nomem
                                : thrd_error;
}

#endif
