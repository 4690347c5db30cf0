/* A library whose constructor runs before that of the preloaded one. It takes a mutex, and with
 * EARLY_HOLDS in the environment keeps it, with a thread waiting, until the program ends. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_t waiter;
static int turns;

static void *take_turn(void *unused)
{
    pthread_mutex_lock(&mutex);
    turns++;
    pthread_mutex_unlock(&mutex);
    return unused;
}

__attribute__((constructor)) static void before(void)
{
    take_turn(NULL);
    if (getenv("EARLY_HOLDS")) {
        pthread_mutex_lock(&mutex);
        pthread_create(&waiter, NULL, take_turn, NULL);
        usleep(2000);
    }
}

__attribute__((destructor)) static void after(void)
{
    if (getenv("EARLY_HOLDS")) {
        if (turns != 1 || pthread_mutex_trylock(&mutex) == 0)
            abort();
        pthread_mutex_unlock(&mutex);
        pthread_join(waiter, NULL);
    }
    take_turn(NULL);
    printf("%d turns, %s\n", turns, (mutex.__data.__count & 0x67) == 6 ? "replaced" : "left");
}
