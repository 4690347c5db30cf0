/* What the built-in locks get in place of the functions that they must not call from inside a
 * program's pthread_mutex_lock. local.mk has the linker send their calls here. */
#include "bench/preload/glibc.h"
#include "bench/preload/replace/memory.h"
#include "locks/sync/futex.h"

#include <semaphore.h>

int __real_sem_wait(sem_t *semaphore);

void *__wrap_aligned_alloc(size_t alignment, size_t size);
void __wrap_free(void *block);
int __wrap_nanosleep(const struct timespec *time, struct timespec *left);
int __wrap_sem_wait(sem_t *semaphore);

/* The program's allocator may be what is taking the mutex. */

void *__wrap_aligned_alloc(size_t alignment, size_t size)
{
    return memory_aligned_alloc(alignment, size);
}

void __wrap_free(void *block)
{
    memory_free(block);
}

/* The pthread-* locks would come back into this library. glibc's functions are known by now. */
#define STRAIGHT_TO_GLIBC(name, pointer)                                                           \
    int __wrap_pthread_##name(pointer lock);                                                       \
    int __wrap_pthread_##name(pointer lock)                                                        \
    {                                                                                              \
        return glibc_functions.name(lock);                                                         \
    }

STRAIGHT_TO_GLIBC(mutex_lock, pthread_mutex_t *)
STRAIGHT_TO_GLIBC(mutex_trylock, pthread_mutex_t *)
STRAIGHT_TO_GLIBC(mutex_unlock, pthread_mutex_t *)
STRAIGHT_TO_GLIBC(rwlock_rdlock, pthread_rwlock_t *)
STRAIGHT_TO_GLIBC(rwlock_unlock, pthread_rwlock_t *)
STRAIGHT_TO_GLIBC(rwlock_wrlock, pthread_rwlock_t *)
STRAIGHT_TO_GLIBC(rwlock_trywrlock, pthread_rwlock_t *)
STRAIGHT_TO_GLIBC(spin_lock, pthread_spinlock_t *)
STRAIGHT_TO_GLIBC(spin_trylock, pthread_spinlock_t *)

/* A thread can be cancelled in these two, and never in pthread_mutex_lock. */

int __wrap_nanosleep(const struct timespec *time, UNUSED struct timespec *left)
{
    futex_nap((uint64_t)time->tv_sec * 1000000000 + (uint64_t)time->tv_nsec);
    return 0;
}

int __wrap_sem_wait(sem_t *semaphore)
{
    if (sem_trywait(semaphore) == 0)
        return 0;
    int state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    int result = __real_sem_wait(semaphore);
    pthread_setcancelstate(state, &state);
    return result;
}
