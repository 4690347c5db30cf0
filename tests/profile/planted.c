/* planted SCENE: programs whose locks behave in known ways. Those with times to check print their
 * own measurements as JSON, since a busy machine stretches any plan. */
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

#define APART __attribute__((noinline))
#define MUST(condition) ((condition) ? (void)0 : (puts("failed: " #condition), exit(9)))
#define REPEAT(times) for (long turn = 0; turn < (times); turn++)

enum { THREADS = 3, TURNS = 60, COLD = 1000 };

pthread_mutex_t hot = PTHREAD_MUTEX_INITIALIZER, busy = PTHREAD_MUTEX_INITIALIZER, buckets[16];
pthread_mutex_t recursive, checking, robust, inheriting;
struct {
    pthread_mutex_t first, second;
} pair;
pthread_rwlock_t table = PTHREAD_RWLOCK_INITIALIZER;
pthread_spinlock_t spinning;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
mtx_t c11;

static double now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static void in_threads(int count, void *(*function)(void *))
{
    pthread_t threads[THREADS];
    REPEAT (count)
        MUST(pthread_create(&threads[turn], NULL, function, NULL) == 0);
    REPEAT (count)
        pthread_join(threads[turn], NULL);
}

static void touch(pthread_mutex_t *mutex)
{
    MUST(pthread_mutex_lock(mutex) == 0);
    MUST(pthread_mutex_unlock(mutex) == 0);
}

/* A wrapper whose name does not give it away. */
APART static void grab(pthread_mutex_t *mutex)
{
    MUST(pthread_mutex_lock(mutex) == 0);
}

static double waited_ns, holds_ns[THREADS * TURNS];
static int hold_count;

/* It releases in a tail call. */
APART static void slow_holder(void)
{
    double start = now_ns();
    grab(&hot);
    double taken = now_ns();
    usleep(1000);
    waited_ns += taken - start;
    holds_ns[hold_count++] = now_ns() - taken;
    pthread_mutex_unlock(&hot);
}

static void *contend(void *unused)
{
    REPEAT (TURNS) {
        slow_holder();
        usleep(200);
    }
    return unused;
}

APART static void touch_cold(pthread_mutex_t *mutex)
{
    touch(mutex);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void hot_among_cold(void)
{
    pthread_mutex_t *cold = calloc(COLD, sizeof(pthread_mutex_t));
    REPEAT (2L * COLD)
        touch_cold(&cold[turn % COLD]);
    free(cold);
    in_threads(THREADS, contend);
    REPEAT (300001)
        touch(&busy);
    qsort(holds_ns, (size_t)hold_count, sizeof *holds_ns, ascending);
    printf("{\"wait_seconds\": %f, \"p50\": %f}\n", waited_ns / 1e9, holds_ns[hold_count / 2]);
}

/* Holds of 2 µs and gaps of 6, too many to time them all. */
static void brief(void)
{
    enum { COUNT = 20000 };
    static double holds[COUNT], gaps[COUNT];
    double released = now_ns();
    REPEAT (COUNT) {
        while ((gaps[turn] = now_ns() - released) < 6000)
            continue;
        pthread_mutex_lock(&hot);
        for (double start = now_ns(); (holds[turn] = now_ns() - start) < 2000;)
            continue;
        pthread_mutex_unlock(&hot);
        released = now_ns();
    }
    qsort(holds, COUNT, sizeof *holds, ascending);
    qsort(gaps, COUNT, sizeof *gaps, ascending);
    printf("{\"hold\": %f, \"gap\": %f}\n", holds[COUNT / 2], gaps[COUNT / 2]);
}

static void init_as(pthread_mutex_t *mutex, int (*set)(pthread_mutexattr_t *, int), int value)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    set(&attributes, value);
    MUST(pthread_mutex_init(mutex, &attributes) == 0);
}

static void *take_each_kind(void *unused)
{
    struct timespec later = {.tv_sec = time(NULL) + 1000};
    REPEAT (1000) {
        pthread_mutex_lock(&recursive);
        touch(&recursive);
        pthread_mutex_unlock(&recursive);
        pthread_mutex_lock(&checking);
        MUST(pthread_mutex_lock(&checking) == EDEADLK);
        pthread_mutex_unlock(&checking);
        touch(&robust);
        MUST(pthread_mutex_timedlock(&inheriting, &later) == 0);
        pthread_mutex_unlock(&inheriting);
        touch(&buckets[turn % 16]);
        touch(&pair.first);
        touch(&pair.second);
        MUST((turn % 4 ? pthread_rwlock_rdlock : pthread_rwlock_wrlock)(&table) == 0);
        pthread_rwlock_unlock(&table);
        pthread_spin_lock(&spinning);
        pthread_spin_unlock(&spinning);
        MUST(mtx_lock(&c11) == thrd_success);
        MUST(mtx_unlock(&c11) == thrd_success);
    }
    return unused;
}

static void *die_holding(void *unused)
{
    pthread_mutex_lock(&robust);
    return unused;
}

static void kinds(void)
{
    init_as(&recursive, pthread_mutexattr_settype, PTHREAD_MUTEX_RECURSIVE);
    init_as(&checking, pthread_mutexattr_settype, PTHREAD_MUTEX_ERRORCHECK);
    init_as(&robust, pthread_mutexattr_setrobust, PTHREAD_MUTEX_ROBUST);
    init_as(&inheriting, pthread_mutexattr_setprotocol, PTHREAD_PRIO_INHERIT);
    pthread_spin_init(&spinning, 0);
    MUST(mtx_init(&c11, mtx_plain) == thrd_success);
    in_threads(2, take_each_kind);
    in_threads(1, die_holding);
    MUST(pthread_mutex_lock(&robust) == EOWNERDEAD);
    pthread_mutex_unlock(&robust);
    REPEAT (2)
        MUST(pthread_mutex_lock(&robust) == ENOTRECOVERABLE);
    pthread_mutex_lock(&hot);
    MUST(pthread_mutex_trylock(&hot) == EBUSY);
    MUST(pthread_mutex_timedlock(&hot, &(struct timespec){0}) == ETIMEDOUT);
    MUST(pthread_rwlock_timedrdlock(&table, &(struct timespec){0, -1}) == EINVAL);
}

static void condition(void)
{
    pthread_mutex_lock(&hot);
    REPEAT (4) {
        double until = now_ns() + 5e7;
        struct timespec deadline = {(time_t)(until / 1e9), (long)((long long)until % 1000000000)};
        while (pthread_cond_clockwait(&changed, &hot, CLOCK_MONOTONIC, &deadline) != ETIMEDOUT)
            continue;
    }
    pthread_mutex_unlock(&hot);
}

static void *take_a_few(void *unused)
{
    REPEAT (7)
        touch(&busy);
    return unused;
}

/* Three processes share one mutex, and each has its own copy of another. */
static void children(void)
{
    pthread_mutex_t *shared =
        mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    init_as(shared, pthread_mutexattr_setpshared, PTHREAD_PROCESS_SHARED);
    touch(&hot);
    touch(shared);
    int is_child = fork() == 0;
    if (!is_child)
        is_child = fork() == 0;
    REPEAT (20000) {
        touch(&hot);
        touch(shared);
    }
    if (is_child)
        _exit(0);
    while (wait(NULL) > 0)
        continue;
    REPEAT (300)
        in_threads(1, take_a_few);
}

static void short_lived(void)
{
    REPEAT (2000000) {
        pthread_mutex_t own = PTHREAD_MUTEX_INITIALIZER;
        touch(&own);
    }
    in_threads(THREADS, contend);
}

APART static void *stuck_waiter(void *unused)
{
    pthread_mutex_lock(&hot);
    return unused;
}

/* It ends as it is told to, or else waits for a signal in a deadlock. */
static void ending(const char *how)
{
    REPEAT (12345)
        touch(&busy);
    if (strcmp(how, "_exit") == 0)
        _exit(3);
    if (strcmp(how, "crash") == 0 || strcmp(how, "kill") == 0)
        (void)raise(how[0] == 'c' ? SIGSEGV : SIGKILL);
    pthread_t thread;
    pthread_mutex_lock(&hot);
    pthread_create(&thread, NULL, stuck_waiter, NULL);
    while (__atomic_load_n(&hot.__data.__lock, __ATOMIC_RELAXED) != 2)
        usleep(1000);
    (void)!write(STDOUT_FILENO, "stuck\n", 6);
    pthread_join(thread, NULL);
}

static void size(void)
{
    printf("%zu\n", sizeof(pthread_mutex_t));
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*play)(void);
    } scenes[] = {{"hot", hot_among_cold}, {"brief", brief},
                  {"kinds", kinds},        {"condition", condition},
                  {"children", children},  {"short-lived", short_lived},
                  {"size", size}};
    MUST(argc == 2);
    for (size_t i = 0; i < sizeof scenes / sizeof *scenes; i++) {
        if (strcmp(argv[1], scenes[i].name) == 0) {
            scenes[i].play();
            return 0;
        }
    }
    ending(argv[1]);
    return 1;
}
