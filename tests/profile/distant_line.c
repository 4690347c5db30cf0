/* Preloaded behind the profiler, it stands in for a cache line that is far away. Reading a lock
 * that prefers writers takes 2 µs of CPU time longer, on any machine. */
#include <dlfcn.h>
#include <pthread.h>
#include <time.h>

static int (*real_try)(pthread_rwlock_t *);

__attribute__((constructor)) static void find_real(void)
{
    *(void **)&real_try = dlsym(RTLD_NEXT, "pthread_rwlock_tryrdlock");
}

static long now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000 + now.tv_nsec;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock)
{
    if (lock->__data.__flags)
        for (long start = now_ns(); now_ns() - start < 2000;)
            continue;
    return real_try(lock);
}
