/* A tracer, for a program or for a library of its own, that finds the real functions by version. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __x86_64__
#define CONDITION_VERSION "GLIBC_2.3.2"
#define FIRST_VERSION "GLIBC_2.2.5"
#else
#define CONDITION_VERSION "GLIBC_2.17"
#define FIRST_VERSION "GLIBC_2.17"
#endif

/* With -DUNHIDDEN it hides nothing, and the program calls it by another name. */
#ifdef UNHIDDEN
#define TRACED(name) traced_##name
#else
#define TRACED(name) pthread_##name
#endif
int TRACED(cond_wait)(pthread_cond_t *, pthread_mutex_t *);
int TRACED(mutex_lock)(pthread_mutex_t *);

static int (*real_wait)(pthread_cond_t *, pthread_mutex_t *), (*real_lock)(pthread_mutex_t *);
static _Atomic int has_waited;

__attribute__((constructor)) static void find(void)
{
    void *where = getenv("TRACER_OPENS") ? dlopen("libc.so.6", RTLD_LAZY) : RTLD_NEXT;
    *(void **)&real_wait = dlvsym(where, "pthread_cond_wait", CONDITION_VERSION);
    *(void **)&real_lock = dlvsym(where, "pthread_mutex_lock", FIRST_VERSION);
    if (!real_wait || !real_lock || dlvsym(where, "pthread_cond_wait", "NO_SUCH_VERSION") ||
        !dlerror())
        abort();
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved

int TRACED(cond_wait)(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    if (!atomic_exchange(&has_waited, 1))
        puts("traced a wait");
    return real_wait(condition, mutex);
}

int TRACED(mutex_lock)(pthread_mutex_t *mutex)
{
    return real_lock(mutex);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

/* RTLD_NEXT must still mean "after the caller" for every other name. The library itself defines
 * this one, so a search from an earlier object would find it again. */
#ifdef VERSIONED
void next_is_after_the_caller(void);
__attribute__((constructor)) void next_is_after_the_caller(void)
{
    if (!dlvsym(RTLD_DEFAULT, "next_is_after_the_caller", "TRACER") ||
        dlvsym(RTLD_NEXT, "next_is_after_the_caller", "TRACER"))
        abort();
}
#endif
