/* Linked with glibc.c and --wrap=dlsym, this hides what glibc gained in 2.30, and waits all the
 * same. */
#include "bench/preload/glibc.h"

#include <stdio.h>
#include <string.h>

void *__real_dlsym(void *handle, const char *name);
void *__wrap_dlsym(void *handle, const char *name);

void *__wrap_dlsym(void *handle, const char *name)
{
    return strstr(name, "_clock") ? NULL : __real_dlsym(handle, name);
}

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_cond_t conditions[2];

enum call { MUTEX, READER, WRITER, REALTIME_CONDITION, MONOTONIC_CONDITION, CALLS };

static int wait_in(enum call call, clockid_t clock, const struct timespec *deadline)
{
    if (call == MUTEX)
        return glibc()->mutex_clocklock(&mutex, clock, deadline);
    if (call == READER)
        return glibc()->rwlock_clockrdlock(&rwlock, clock, deadline);
    if (call == WRITER)
        return glibc()->rwlock_clockwrlock(&rwlock, clock, deadline);
    return glibc()->cond_clockwait(&conditions[call - REALTIME_CONDITION], &mutex, clock, deadline);
}

static long long now_ns(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static bool times_out(enum call call, clockid_t clock)
{
    long long end = now_ns(clock) + 3000000;
    struct timespec deadline = {end / 1000000000, end % 1000000000}, bad = {.tv_nsec = -1};
    return wait_in(call, clock, &deadline) == ETIMEDOUT && now_ns(clock) >= end &&
           wait_in(call, clock, &bad) == EINVAL &&
           wait_in(call, CLOCK_THREAD_CPUTIME_ID, &deadline) == EINVAL;
}

static void *write_lock(void *unused)
{
    pthread_rwlock_wrlock(&rwlock);
    return unused;
}

int main(void)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&conditions[1], &attributes);
    pthread_t writer;
    pthread_create(&writer, NULL, write_lock, NULL);
    pthread_join(writer, NULL);
    pthread_mutex_lock(&mutex);
    for (enum call call = MUTEX; call < CALLS; call++) {
        if (!times_out(call, CLOCK_MONOTONIC) || !times_out(call, CLOCK_REALTIME)) {
            fprintf(stderr, "call %d did not time out as it should\n", (int)call);
            return 1;
        }
    }
    return 0;
}
