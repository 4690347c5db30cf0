/* Two threads contend inside a library whose wrappers are named like OpenSSL's. With LIBRARY it is
 * that library, and WORK names its one public function.
 *
 * names LIBRARY FUNCTION [LIBRARY FUNCTION]: each library is unloaded before the next is loaded.
 * The threads live on, and only the last library makes them wait. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#define APART __attribute__((noinline))

#ifdef LIBRARY

static pthread_mutex_t shelf = PTHREAD_MUTEX_INITIALIZER;

APART int VENDOR_THREAD_write_lock(pthread_mutex_t *mutex)
{
    return pthread_mutex_lock(mutex) == 0;
}

APART int RELEASE(pthread_mutex_t *mutex)
{
    return pthread_mutex_unlock(mutex) == 0;
}

static inline __attribute__((always_inline)) int borrow(unsigned microseconds)
{
    int done = VENDOR_THREAD_write_lock(&shelf); /* the inlined call */
    if (microseconds)
        usleep(microseconds);
    return done + RELEASE(&shelf);
}

APART static int inner_step(unsigned microseconds)
{
    return borrow(microseconds) + 1;
}

int WORK(unsigned microseconds)
{
    return inner_step(microseconds) + 1;
}

#else

enum { QUICK_TURNS = 20000, SLOW_TURNS = 20 };

static int (*work)(unsigned);
static pthread_barrier_t step;
static int library_count;

/* Slow holds come after many quick ones, so that they are not samples. */
static void *run(void *is_first)
{
    for (int left = library_count; left-- > 0;) {
        for (int turn = 0; turn < 2; turn++) {
            pthread_barrier_wait(&step);
            int count = turn == !is_first ? QUICK_TURNS : 0;
            int slow = turn == 1 && !left ? SLOW_TURNS : 0;
            for (int i = 0; i < count + slow; i++)
                work(i < count ? 0 : 2000);
        }
        pthread_barrier_wait(&step);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t threads[2];
    library_count = argc / 2;
    pthread_barrier_init(&step, NULL, 3);
    pthread_create(&threads[0], NULL, run, &step);
    pthread_create(&threads[1], NULL, run, NULL);
    for (int i = 1; i + 1 < argc; i += 2) {
        void *library = dlopen(argv[i], RTLD_NOW);
        *(void **)&work = dlsym(library, argv[i + 1]);
        for (int turn = 0; turn < 3; turn++)
            pthread_barrier_wait(&step);
        dlclose(library);
    }
    return pthread_join(threads[0], NULL) || pthread_join(threads[1], NULL);
}

#endif
