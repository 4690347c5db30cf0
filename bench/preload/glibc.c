#include "bench/preload/glibc.h"

#include "bench/preload/clocks.h"
#include "locks/sync/mutex.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>

struct glibc glibc_functions;
_Atomic bool glibc_found;

static const void *base_of(const void *function)
{
    Dl_info object;
    return dladdr(function, &object) ? object.dli_fbase : NULL;
}

/* Nobody wraps these two. Before glibc 2.34 the second was in a library of its own. */
bool glibc_defines(const void *function)
{
    const void *base = base_of(function);
    return base == base_of(dlsym(RTLD_NEXT, "gnu_get_libc_version")) ||
           base == base_of(dlsym(RTLD_NEXT, "pthread_getconcurrency"));
}

glibc_versioned_lookup *glibc_dlvsym(void)
{
    glibc_versioned_lookup *function;
    *(void **)&function = dlsym(RTLD_NEXT, "dlvsym");
    return function;
}

/* Every port that is older than glibc 2.3.2 has two generations of condition variable, and plain
 * dlsym may find the first. On the newer ports a search for that version would only leave an error
 * for the program's dlerror. */
#if defined(__aarch64__) || defined(__riscv) || defined(__loongarch__) ||                          \
    (defined(__powerpc64__) && defined(__LITTLE_ENDIAN__))
#define HAS_OLD_CONDITIONS false
#else
#define HAS_OLD_CONDITIONS true
#endif

static void *find(const char *name)
{
    void *function = dlsym(RTLD_NEXT, name), *newer = NULL;
    if (HAS_OLD_CONDITIONS && strstr(name, "_cond_") && !strstr(name, "clockwait") &&
        glibc_defines(function))
        newer = glibc_dlvsym()(RTLD_NEXT, name, "GLIBC_2.3.2");
    return newer ? newer : function;
}

static int succeed(UNUSED pthread_mutex_t *mutex)
{
    return 0;
}

static int zero(pthread_mutex_t *mutex, UNUSED const pthread_mutexattr_t *attributes)
{
    memset(mutex, 0, sizeof(pthread_mutex_t));
    return 0;
}

/* Before glibc 2.34 dlsym calls calloc, which may take mutexes. No other thread can hold those:
 * it would be waiting here. */
static const struct glibc while_finding = {
    .mutex_lock = succeed, .mutex_trylock = succeed, .mutex_unlock = succeed, .mutex_init = zero};

const struct glibc *glibc_find(void)
{
    static THREAD_LOCAL volatile bool finding;
    static struct mutex guard;
    if (finding)
        return &while_finding;
    int saved = errno;
    finding = true;
    mutex_acquire(&guard);
    if (!RELAXED(glibc_found)) {
#define FIND(name, ...) *(void **)&glibc_functions.name = find("pthread_" #name);
        EACH_GLIBC_FUNCTION(FIND)
        clocks_fill_in(&glibc_functions);
        atomic_store_explicit(&glibc_found, true, memory_order_release);
    }
    mutex_release(&guard);
    finding = false;
    errno = saved;
    return &glibc_functions;
}

int glibc_mutex_lock(pthread_mutex_t *mutex, const struct patience *patience)
{
    switch (patience->wait) {
    case WAIT_FOR_EVER:
        return glibc()->mutex_lock(mutex);
    case WAIT_NEVER:
        return glibc()->mutex_trylock(mutex);
    case WAIT_UNTIL:
        return glibc()->mutex_timedlock(mutex, patience->deadline);
    default:
        return glibc()->mutex_clocklock(mutex, patience->clock, patience->deadline);
    }
}

int glibc_condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                         const struct patience *patience)
{
    if (patience->wait == WAIT_FOR_EVER)
        return glibc()->cond_wait(condition, mutex);
    if (patience->wait == WAIT_UNTIL)
        return glibc()->cond_timedwait(condition, mutex, patience->deadline);
    return glibc()->cond_clockwait(condition, mutex, patience->clock, patience->deadline);
}
