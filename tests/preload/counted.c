/* counted PLAIN OTHER: takes a default mutex that often, a quarter of the times in a
 * child and a quarter in a thread, and locks of other kinds that often. No destructor runs. */
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static long quarter;

static void *take_plain(void *unused)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    for (long i = 0; i < quarter; i++) {
        pthread_mutex_lock(&mutex);
        pthread_mutex_unlock(&mutex);
    }
    return unused;
}

int main(int argc, char **argv)
{
    pthread_spinlock_t spin;
    pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
    static pthread_rwlock_t shared = PTHREAD_RWLOCK_INITIALIZER;
    if (argc != 3)
        return 2;
    quarter = strtol(argv[1], NULL, 10) / 4;
    take_plain(NULL);
    pid_t child = fork();
    take_plain(NULL);
    if (child == 0)
        raise(SIGKILL);
    pthread_t thread;
    pthread_create(&thread, NULL, take_plain, NULL);
    pthread_join(thread, NULL);
    waitpid(child, NULL, 0);
    for (long i = strtol(argv[2], NULL, 10); i > 0; i--)
        if (i % 2 ? pthread_spin_lock(&spin) || pthread_spin_unlock(&spin)
                  : pthread_rwlock_rdlock(&shared))
            return 1;
    _exit(0);
}
