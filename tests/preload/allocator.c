/* An allocator that takes mutexes, and aborts if it is called from inside one of those calls. */
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

void *__libc_malloc(size_t size), *__libc_calloc(size_t count, size_t size);
void *__libc_memalign(size_t alignment, size_t size), __libc_free(void *block);

enum { NESTED = 12 }; /* more than a thread has queue nodes at first */
static pthread_mutex_t mutexes[NESTED];
static _Thread_local __attribute__((tls_model("initial-exec"))) volatile bool inside;

static void take_mutexes(void)
{
    if (inside)
        abort();
    inside = true;
    if (pthread_mutex_trylock(&mutexes[0]) != 0)
        pthread_mutex_lock(&mutexes[0]);
    for (int i = 1; i < NESTED; i++)
        pthread_mutex_lock(&mutexes[i]);
    for (int i = NESTED; i-- > 0;)
        pthread_mutex_unlock(&mutexes[i]);
    inside = false;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
void *malloc(size_t size)
{
    take_mutexes();
    return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    take_mutexes();
    return __libc_calloc(count, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
    take_mutexes();
    return __libc_memalign(alignment, size);
}

void free(void *block)
{
    take_mutexes();
    __libc_free(block);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
