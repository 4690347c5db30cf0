/* delicate SCENE: programs that a profiler could break. Each exits with 0 if all went well. */
#include <link.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <threads.h>
#include <ucontext.h>
#include <unistd.h>

#define APART __attribute__((noinline))
#define MUST(condition) ((condition) ? (void)0 : (puts("failed: " #condition), exit(9)))
#define REPEAT(times) for (long turn = 0; turn < (times); turn++)

enum { FIBER_BYTES = 65536, CROWD = 20 };

pthread_mutex_t counted = PTHREAD_MUTEX_INITIALIZER;
static pthread_barrier_t all_started;
static atomic_int stage;

APART static void touch(pthread_mutex_t *mutex)
{
    MUST(pthread_mutex_lock(mutex) == 0);
    MUST(pthread_mutex_unlock(mutex) == 0);
}

APART static void touch_new(void)
{
    pthread_mutex_t fresh = PTHREAD_MUTEX_INITIALIZER;
    touch(&fresh);
}

static ucontext_t scheduler;

/* Where its return address belongs, a home-made fiber has whatever the memory held. */
APART static void fiber_body(void)
{
    volatile uintptr_t *frame = __builtin_frame_address(0);
    frame[1] = 0x1234567890;
    touch_new();
    touch(&counted);
    setcontext(&scheduler);
}

static void run_fiber(char *stack)
{
    ucontext_t fiber;
    getcontext(&fiber);
    fiber.uc_stack = (stack_t){.ss_sp = memset(stack, 0x77, FIBER_BYTES), .ss_size = FIBER_BYTES};
    makecontext(&fiber, fiber_body, 0);
    swapcontext(&scheduler, &fiber);
}

/* One fiber's stack is apart, and the other's lies within the thread's own. */
static void *run_fibers(void *unused)
{
    char inside[FIBER_BYTES], *apart = malloc(FIBER_BYTES);
    run_fiber(apart);
    run_fiber(inside);
    free(apart);
    return unused;
}

static void fibers(void)
{
    pthread_t thread;
    run_fibers(NULL);
    MUST(pthread_create(&thread, NULL, run_fibers, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

APART static int c11_body(void *result)
{
    touch(&counted);
    return *(int *)result;
}

/* It waits, so that its stack is recorded. */
static void c11_thread(void)
{
    thrd_t thread;
    int given = -7, returned = 0;
    pthread_mutex_lock(&counted);
    MUST(thrd_create(&thread, c11_body, &given) == thrd_success);
    while (__atomic_load_n(&counted.__data.__lock, __ATOMIC_RELAXED) != 2)
        usleep(1000);
    pthread_mutex_unlock(&counted);
    MUST(thrd_join(thread, &returned) == thrd_success && returned == given);
}

static void *take_part(void *unused)
{
    touch(&counted);
    touch_new();
    pthread_barrier_wait(&all_started);
    return unused;
}

static void crowd(void)
{
    pthread_t threads[CROWD];
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 131072);
    pthread_barrier_init(&all_started, NULL, CROWD);
    REPEAT (CROWD)
        MUST(pthread_create(&threads[turn], &small, take_part, NULL) == 0);
    REPEAT (CROWD)
        pthread_join(threads[turn], NULL);
}

static long mapped_kb(void)
{
    char line[100] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    MUST(file && fgets(line, sizeof line, file) && fclose(file) == 0);
    return strtol(line, NULL, 10) * (getpagesize() / 1024);
}

/* mlockall needs all that is mapped to fit into ulimit -l, which is often 8 MB. */
static void locked_memory(void)
{
    struct rlimit limit;
    touch(&counted);
    MUST(getrlimit(RLIMIT_MEMLOCK, &limit) == 0 && mapped_kb() < 8192);
    MUST(mlockall(MCL_CURRENT | MCL_FUTURE) == 0 || limit.rlim_cur < 8 << 20);
    crowd();
    MUST(mapped_kb() < 32768);
}

/* A server that may open no more files, as after it has dropped its privileges. */
static void confined(void)
{
    MUST(setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, 0}) == 0);
    crowd();
}

static void exhausted(void)
{
    struct rlimit limit = {(rlim_t)mapped_kb() * 1024, RLIM_INFINITY};
    MUST(setrlimit(RLIMIT_AS, &limit) == 0 || getrlimit(RLIMIT_AS, &limit) == 0);
    REPEAT (2000)
        touch_new();
}

static void *take_new_mutexes(void *unused)
{
    while (!stage)
        touch_new();
    return unused;
}

static void fork_one(void)
{
    int status = 1;
    pid_t child = fork();
    if (child == 0) {
        alarm(20);
        touch_new();
        touch(&counted);
        _exit(0);
    }
    MUST(waitpid(child, &status, 0) == child && status == 0);
}

static void forks(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, take_new_mutexes, NULL);
    REPEAT (40)
        fork_one();
    stage = 1;
    pthread_join(thread, NULL);
}

static int linger(struct dl_phdr_info *module, size_t size, void *unused)
{
    for (stage = 1; stage == 1;)
        usleep(1000);
    return module || size || unused;
}

static void *hold_the_loader(void *unused)
{
    dl_iterate_phdr(linger, NULL);
    return unused;
}

/* The program's own thread holds the loader's lock, as one that throws an exception does. */
static void busy_loader(void)
{
    pthread_t thread;
    alarm(20);
    pthread_create(&thread, NULL, hold_the_loader, NULL);
    while (!stage)
        usleep(1000);
    fork_one();
    touch_new();
    stage = 2;
    pthread_join(thread, NULL);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*play)(void);
    } scenes[] = {{"fibers", fibers},     {"c11-thread", c11_thread},
                  {"crowd", crowd},       {"locked-memory", locked_memory},
                  {"confined", confined}, {"exhausted", exhausted},
                  {"forks", forks},       {"busy-loader", busy_loader}};
    for (size_t i = 0; argc == 2 && i < sizeof scenes / sizeof *scenes; i++) {
        if (strcmp(argv[1], scenes[i].name) == 0) {
            scenes[i].play();
            return 0;
        }
    }
    return 2;
}
