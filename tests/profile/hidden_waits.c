/* hidden_waits SCENE: locks that cost time although no call to lock them blocks, and their innocent
 * look-alikes. Scenes with a wait to check print their own measurement of it as JSON. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define APART __attribute__((noinline))
#define REPEAT(times) for (long turn = 0; turn < (times); turn++)

enum { CROWD = 6, ROUNDS = 20 };

pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
pthread_rwlock_t catalogue = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
static pthread_cond_t opened = PTHREAD_COND_INITIALIZER;
static atomic_long waited_ns, stage;
static _Thread_local bool is_first;
static long round_number, present, opened_ns;

static long now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000 + now.tv_nsec;
}

static void compute(long steps)
{
    REPEAT (steps)
        __asm__ volatile("");
}

static void await_stage(long wanted)
{
    while (stage < wanted)
        usleep(100);
}

/* Returns with the gate held, once the whole crowd has come. */
APART static void meet(void)
{
    pthread_mutex_lock(&gate);
    long round = round_number;
    if (++present == CROWD) {
        present = 0;
        round_number++;
        opened_ns = now_ns();
        pthread_cond_broadcast(&opened);
    }
    while (round == round_number)
        pthread_cond_wait(&opened, &gate);
    waited_ns += now_ns() - opened_ns;
}

/* All are woken at once, and then file through the mutex. */
static void herd(void)
{
    REPEAT (ROUNDS) {
        meet();
        usleep(2000);
        pthread_mutex_unlock(&gate);
        stage++;
        await_stage((turn + 1) * CROWD);
    }
}

static void barrier(void)
{
    REPEAT (100) {
        meet();
        pthread_mutex_unlock(&gate);
        compute(1000000);
    }
}

static void *sleep_for_ever(void *unused)
{
    for (pthread_mutex_lock(&gate), stage++; !round_number;)
        pthread_cond_wait(&opened, &gate);
    return unused;
}

APART static void dawdle(void)
{
    pthread_mutex_lock(&gate);
    round_number++;
    pthread_cond_signal(&opened);
    usleep(40000);
    pthread_mutex_unlock(&gate);
}

/* One stall of 40 ms, after a sleep of 400 ms that is no wait for the mutex. Neither a cancelled
 * waiter nor a signal that woke nobody may make it look like one. */
static void stall(void)
{
    if (is_first) {
        pthread_t doomed;
        pthread_create(&doomed, NULL, sleep_for_ever, NULL);
        await_stage(1);
        pthread_cancel(doomed);
        pthread_join(doomed, NULL);
        pthread_mutex_unlock(&gate); /* which the cancelled thread took back */
        pthread_cond_signal(&opened);
        stage++;
        await_stage(3);
        usleep(400000);
        opened_ns = now_ns();
        dawdle();
        return;
    }
    await_stage(2);
    pthread_mutex_lock(&gate);
    for (stage++; !round_number;)
        pthread_cond_wait(&opened, &gate);
    waited_ns = now_ns() - opened_ns;
    pthread_mutex_unlock(&gate);
}

/* A timed wait runs out while another thread holds the mutex. */
static void expiry(void)
{
    if (is_first) {
        await_stage(1);
        pthread_mutex_lock(&gate);
        usleep(400000);
        pthread_mutex_unlock(&gate);
        return;
    }
    pthread_mutex_lock(&gate);
    long until = now_ns() + 200000000;
    stage++;
    while (!pthread_cond_clockwait(&opened, &gate, CLOCK_MONOTONIC,
                                   &(struct timespec){until / 1000000000, until % 1000000000}))
        continue;
    waited_ns = now_ns() - until;
    pthread_mutex_unlock(&gate);
}

APART static void persist(void (*pause)(void))
{
    REPEAT (ROUNDS) {
        long start = now_ns();
        while (pthread_mutex_trylock(&gate))
            pause();
        waited_ns += now_ns() - start;
        usleep(3000);
        pthread_mutex_unlock(&gate);
        usleep(500);
    }
}

static void nap(void)
{
    usleep(100);
}

static void carry_on(void)
{
}

static void napping(void)
{
    persist(nap);
}

static void spinning(void)
{
    persist(carry_on);
}

/* A thread that finds the mutex taken gets on with its work. */
static void opportunist(void)
{
    if (is_first) {
        pthread_mutex_lock(&gate);
        stage++;
        await_stage(2);
        pthread_mutex_unlock(&gate);
        return;
    }
    await_stage(1);
    REPEAT (300) {
        if (pthread_mutex_trylock(&gate) == 0)
            abort();
        compute(1000000);
    }
    stage++;
}

APART static void look_up(pthread_rwlock_t *lock)
{
    REPEAT (100000) {
        pthread_rwlock_rdlock(lock);
        compute(5);
        pthread_rwlock_unlock(lock);
    }
}

static void shared_reads(void)
{
    look_up(&catalogue);
}

static void private_reads(void)
{
    pthread_rwlock_t own = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
    look_up(&own);
}

static const struct scene {
    const char *name;
    void (*play)(void);
    long threads;
} * scene, scenes[] = {{"herd", herd, CROWD},
                       {"barrier", barrier, CROWD},
                       {"stall", stall, 2},
                       {"expiry", expiry, 2},
                       {"napping", napping, 3},
                       {"spinning", spinning, 2},
                       {"opportunist", opportunist, 2},
                       {"shared-reads", shared_reads, 2},
                       {"private-reads", private_reads, 2},
                       {0}};

static void *play(void *index)
{
    is_first = !index;
    scene->play();
    return NULL;
}

int main(int argc, char **argv)
{
    for (scene = scenes; argc == 2 && scene->name && strcmp(scene->name, argv[1]) != 0;)
        scene++;
    if (argc != 2 || !scene->name)
        return 2;
    pthread_t threads[CROWD];
    REPEAT (scene->threads)
        pthread_create(&threads[turn], NULL, play, (void *)turn);
    REPEAT (scene->threads)
        pthread_join(threads[turn], NULL);
    printf("{\"wait_seconds\": %f}\n", (double)waited_ns / 1e9);
    return 0;
}
