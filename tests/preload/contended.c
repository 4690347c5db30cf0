/* contended KIND:COUNT...: has a thread wait that often for a lock of that kind, which is `plain`,
 * `recursive`, `shared` (between processes) or `read`. `idle` and `idle-read` find theirs free. */
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static pthread_mutex_t plain = PTHREAD_MUTEX_INITIALIZER,
                       recursive = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP, shared;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static _Atomic pid_t waiter;

/* NULL stands for the reader-writer lock. */
static void take_once(pthread_mutex_t *mutex)
{
    if (mutex ? pthread_mutex_lock(mutex) || pthread_mutex_unlock(mutex)
              : pthread_rwlock_rdlock(&rwlock) || pthread_rwlock_unlock(&rwlock))
        abort();
}

static void *wait_for(void *mutex)
{
    static pthread_mutex_t first = PTHREAD_MUTEX_INITIALIZER;
    take_once(&first); /* so that the thread has no other reason to sleep */
    waiter = gettid();
    take_once(mutex);
    return NULL;
}

static bool sleeps(pid_t thread)
{
    char text[200] = "";
    snprintf(text, sizeof text, "/proc/self/task/%d/stat", thread);
    int descriptor = open(text, O_RDONLY);
    bool was_read = read(descriptor, text, sizeof text - 1) > 0;
    close(descriptor);
    return was_read && strstr(text, ") S ");
}

static void contend(pthread_mutex_t *mutex)
{
    pthread_t thread;
    waiter = 0;
    if ((mutex ? pthread_mutex_lock(mutex) : pthread_rwlock_wrlock(&rwlock)) ||
        pthread_create(&thread, NULL, wait_for, mutex))
        abort();
    while (!waiter || !sleeps(waiter))
        usleep(100);
    if (mutex ? pthread_mutex_unlock(mutex) : pthread_rwlock_unlock(&rwlock))
        abort();
    pthread_join(thread, NULL);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *prefix;
        void (*use)(pthread_mutex_t *);
        pthread_mutex_t *mutex;
    } kinds[] = {{"plain:", contend, &plain},   {"recursive:", contend, &recursive},
                 {"shared:", contend, &shared}, {"read:", contend, NULL},
                 {"idle:", take_once, &plain},  {"idle-read:", take_once, NULL}};
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    pthread_mutex_init(&shared, &attributes);
    for (int i = 1; i < argc; i++) {
        for (size_t j = 0; j < sizeof kinds / sizeof *kinds; j++) {
            size_t length = strlen(kinds[j].prefix);
            if (strncmp(argv[i], kinds[j].prefix, length) == 0)
                for (long count = strtol(argv[i] + length, NULL, 10); count > 0; count--)
                    kinds[j].use(kinds[j].mutex);
        }
    }
    return 0;
}
