/* mutex-loop PATTERN MILLISECONDS: a plain pthread program, which prints its nanoseconds a turn. */
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define BATCH 1000

/* Apart, as the harness has them. */
static _Alignas(128) pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static _Alignas(128) pthread_mutex_t outer = PTHREAD_MUTEX_INITIALIZER;
static _Alignas(128) volatile unsigned long count;
static _Alignas(128) pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static _Alignas(128) pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

static void plain(void)
{
    for (int i = 0; i < BATCH; i++) {
        pthread_mutex_lock(&mutex);
        count++;
        pthread_mutex_unlock(&mutex);
    }
}

static void trying(void)
{
    for (int i = 0; i < BATCH; i++) {
        if (pthread_mutex_trylock(&mutex) != 0)
            abort();
        count++;
        pthread_mutex_unlock(&mutex);
    }
}

static void nested(void)
{
    pthread_mutex_lock(&outer);
    plain();
    pthread_mutex_unlock(&outer);
}

static void recursive(void)
{
    static _Alignas(128) pthread_mutex_t own = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    for (int i = 0; i < BATCH; i++) {
        pthread_mutex_lock(&own);
        count++;
        pthread_mutex_unlock(&own);
    }
}

static void fresh(void)
{
    for (int i = 0; i < BATCH; i++) {
        pthread_mutex_t own = PTHREAD_MUTEX_INITIALIZER;
        pthread_mutex_lock(&own);
        count++;
        pthread_mutex_unlock(&own);
    }
}

static void reading(void)
{
    for (int i = 0; i < BATCH; i++) {
        pthread_rwlock_rdlock(&rwlock);
        count++;
        pthread_rwlock_unlock(&rwlock);
    }
}

static void writing(void)
{
    for (int i = 0; i < BATCH; i++) {
        pthread_rwlock_wrlock(&rwlock);
        count++;
        pthread_rwlock_unlock(&rwlock);
    }
}

static void take_turns(unsigned long parity)
{
    for (int i = 0; i < BATCH / 2; i++) {
        pthread_mutex_lock(&mutex);
        while (count % 2 != parity)
            pthread_cond_wait(&changed, &mutex);
        count++;
        pthread_cond_signal(&changed);
        pthread_mutex_unlock(&mutex);
    }
}

static void *answer(void *unused)
{
    take_turns(1);
    return unused;
}

static void condition(void)
{
    pthread_t partner;
    if (pthread_create(&partner, NULL, answer, NULL) != 0)
        abort();
    take_turns(0);
    pthread_join(partner, NULL);
}

static double now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

struct job {
    void (*batch)(void);
    double ns;
};

/* In a second thread: glibc skips its atomic instructions while a process has only one. */
static void *measure(void *argument)
{
    const struct job *job = argument;
    job->batch();
    count = 0;
    double start = now_ns(), elapsed;
    do
        job->batch();
    while ((elapsed = now_ns() - start) < job->ns);
    printf("%.3f\n", elapsed / (double)count);
    return NULL;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*batch)(void);
    } patterns[] = {{"plain", plain},         {"try", trying},         {"nested", nested},
                    {"recursive", recursive}, {"fresh", fresh},        {"read", reading},
                    {"write", writing},       {"condition", condition}};
    for (size_t i = 0; argc == 3 && i < sizeof patterns / sizeof *patterns; i++) {
        if (strcmp(argv[1], patterns[i].name) != 0)
            continue;
        struct job job = {patterns[i].batch, strtod(argv[2], NULL) * 1e6};
        pthread_t thread;
        return pthread_create(&thread, NULL, measure, &job) || pthread_join(thread, NULL);
    }
    fputs("usage: mutex-loop plain|try|nested|recursive|fresh|read|write|condition MILLISECONDS\n",
          stderr);
    return 2;
}
