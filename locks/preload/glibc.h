/* The functions that this library hides: glibc's, or those of a library preloaded behind it. */
#ifndef LOCKS_PRELOAD_GLIBC_H
#define LOCKS_PRELOAD_GLIBC_H

#include "locks/preload/preload.h"

#include <pthread.h>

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
    X(cond_signal, pthread_cond_t *)                                                               \
    X(cond_broadcast, pthread_cond_t *)                                                            \
    X(rwlock_rdlock, pthread_rwlock_t *)                                                           \
    X(rwlock_wrlock, pthread_rwlock_t *)                                                           \
    X(rwlock_tryrdlock, pthread_rwlock_t *)                                                        \
    X(rwlock_trywrlock, pthread_rwlock_t *)                                                        \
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

#endif
