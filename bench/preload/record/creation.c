/* The exported names that start threads and unload libraries. */
#include "bench/preload/glibc.h"
#include "bench/preload/record/modules.h"
#include "bench/preload/record/threads.h"
#include "bench/preload/record/unwinding.h"

#include <dlfcn.h>

struct thread_start {
    void *(*function)(void *);
    thrd_start_t c11_function;
    void *argument;
    size_t stack_size;
};

/* A thread that calls free gets an arena of 64 MB, which the program may have had no need of. */
enum { PARCELS = 256 };
static struct parcel {
    struct thread_start start;
    _Atomic bool is_taken;
} parcels[PARCELS];

static struct parcel *parcel_take(void)
{
    for (struct parcel *parcel = parcels; parcel < parcels + PARCELS; parcel++)
        if (!RELAXED(parcel->is_taken) && !atomic_exchange(&parcel->is_taken, true))
            return parcel;
    return malloc(sizeof(struct parcel));
}

static void parcel_return(struct parcel *parcel)
{
    if ((uintptr_t)parcel - (uintptr_t)parcels >= sizeof parcels)
        free(parcel); // NOLINT(clang-analyzer-unix.Malloc): it cannot follow that comparison
    else
        atomic_store(&parcel->is_taken, false);
}

/* A thread's time counts from its start, whether or not it takes a lock. */
static void *begin_thread(void *argument)
{
    struct parcel *parcel = argument;
    struct thread_start start = parcel->start;
    own_stack_note(start.stack_size);
    thread_is_watched();
    parcel_return(parcel);
    if (start.c11_function)
        return (void *)(intptr_t)start.c11_function(start.argument);
    return start.function(start.argument);
}

static size_t stack_size_for(const pthread_attr_t *attributes)
{
    pthread_attr_t defaults;
    size_t size = 0;
    pthread_attr_init(&defaults);
    pthread_attr_getstacksize(attributes ? attributes : &defaults, &size);
    pthread_attr_destroy(&defaults);
    return size;
}

static int create(pthread_t *thread, const pthread_attr_t *attributes, struct thread_start start)
{
    struct parcel *parcel = parcel_take();
    if (!parcel)
        return EAGAIN;
    parcel->start = start;
    parcel->start.stack_size = stack_size_for(attributes);
    int result = glibc()->create(thread, attributes, begin_thread, parcel);
    if (result != 0)
        parcel_return(parcel);
    return result;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*function)(void *),
                   void *argument)
{
    return create(thread, attributes, (struct thread_start){function, .argument = argument});
}

int thrd_create(thrd_t *thread, thrd_start_t function, void *argument)
{
    return as_c11(create(thread, NULL, (struct thread_start){.c11_function = function, argument}));
}

int dlclose(void *library)
{
    int (*real)(void *);
    *(void **)&real = dlsym(RTLD_NEXT, "dlclose");
    atomic_fetch_add(&unloadings, 1);
    int result = real(library);
    atomic_fetch_add(&unloadings, UNLOADED - 1);
    return result;
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
