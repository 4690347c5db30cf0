/* wander CPU...: takes a mutex on each of those CPUs in turn, in one thread. */
#include <pthread.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    for (int i = 1; i < argc; i++) {
        cpu_set_t set;
        CPU_ZERO(&set);
        CPU_SET(strtoul(argv[i], NULL, 10), &set);
        if (sched_setaffinity(0, sizeof set, &set) != 0)
            return 77;
        pthread_mutex_lock(&mutex);
        pthread_mutex_unlock(&mutex);
    }
    return 0;
}
