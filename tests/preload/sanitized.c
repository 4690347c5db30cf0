/* Two threads take turns under a mutex, which is correct. With an argument the program then commits
 * one fault that AddressSanitizer reports, and one that ThreadSanitizer does. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t turned = PTHREAD_COND_INITIALIZER;
static long turns;
static volatile long unguarded;

static void *take_turns(void *second)
{
    for (int i = 0; i < 200; i++) {
        pthread_mutex_lock(&mutex);
        while (turns % 2 != (second != NULL))
            pthread_cond_wait(&turned, &mutex);
        turns++;
        pthread_cond_signal(&turned);
        pthread_mutex_unlock(&mutex);
    }
    return NULL;
}

static void *race(void *unused)
{
    unguarded++;
    return unused;
}

int main(int argc, char **argv)
{
    (void)argv;
    pthread_t thread;
    pthread_create(&thread, NULL, take_turns, &thread);
    take_turns(NULL);
    pthread_join(thread, NULL);
    printf("%ld turns\n", turns);
    if (argc == 1)
        return 0;
    pthread_create(&thread, NULL, race, NULL);
    while (!unguarded)
        continue;
    pthread_join(thread, NULL);
    volatile char *block = malloc(1);
    block[argc] = 0;
    free((char *)block);
    return 0;
}
