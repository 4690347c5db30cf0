/* Programs whose truth is known, with nothing but the C library: `plain MODE [SECONDS [THREADS]]`.
 * Each thread repeats one step until the time is up. The sleepers among them hold their lock across
 * a nap, and so are contended on any machine; the others need two CPUs that are free. */
#include <link.h>
#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define STEP(name) __attribute__((noinline)) void name(void)
#define NO_TAIL_CALL() __asm__ volatile("")

static atomic_bool is_over;
static pthread_mutex_t ledger_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t index_lock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_barrier_t meeting;
static sem_t permit;
static atomic_int own_word;
static FILE *journal;

static void compute(unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        __asm__ volatile("" : : "r"(i));
}

STEP(post_entry)
{
    pthread_mutex_lock(&ledger_lock);
    usleep(300);
    pthread_mutex_unlock(&ledger_lock);
    compute(20000);
}

STEP(tell_time)
{
    struct tm parts;
    time_t moment = 86400;
    localtime_r(&moment, &parts);
    NO_TAIL_CALL();
}

STEP(roll_dice)
{
    compute((unsigned)rand() % 4); /* NOLINT: its lock is the point */
}

STEP(write_journal)
{
    fprintf(journal, "%d %s\n", 42, "entries");
    NO_TAIL_CALL();
}

STEP(churn_heap)
{
    void *volatile block = malloc(4000);
    free(block);
    NO_TAIL_CALL();
}

static int visit(struct dl_phdr_info *module, size_t size, void *unused)
{
    (void)module, (void)size, (void)unused;
    compute(100);
    return 0;
}

STEP(walk_modules)
{
    dl_iterate_phdr(visit, NULL);
    NO_TAIL_CALL();
}

STEP(lock_file)
{
    FILE *file = fopen("lock-file", "w");
    flock(fileno(file), LOCK_EX);
    usleep(300);
    fclose(file);
}

STEP(read_index)
{
    pthread_rwlock_rdlock(&index_lock);
    pthread_rwlock_unlock(&index_lock);
    NO_TAIL_CALL();
}

STEP(own_futex)
{
    while (atomic_exchange(&own_word, 1))
        syscall(SYS_futex, &own_word, FUTEX_WAIT_PRIVATE, 1, NULL);
    usleep(300);
    own_word = 0;
    syscall(SYS_futex, &own_word, FUTEX_WAKE_PRIVATE, 1);
    NO_TAIL_CALL();
}

STEP(own_spin)
{
    while (atomic_exchange(&own_word, 1))
        while (atomic_load_explicit(&own_word, memory_order_relaxed))
            continue;
    usleep(300);
    own_word = 0;
    compute(1000);
}

STEP(use_permit)
{
    sem_wait(&permit);
    compute(500000);
    sem_post(&permit);
    compute(20000);
}

STEP(work_alone)
{
    static _Thread_local pthread_mutex_t mine = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&mine);
    compute(50);
    pthread_mutex_unlock(&mine);
    NO_TAIL_CALL();
}

STEP(work_in_phases)
{
    static _Thread_local int phase;
    compute(5000000);
    if (phase++ < 20)
        pthread_barrier_wait(&meeting);
}

STEP(read_nothing)
{
    int ends[2];
    if (pipe(ends) == 0 && read(ends[0], ends, 1) < 0)
        abort();
}

static void *await_job(void *unused)
{
    static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
    static pthread_cond_t has_job = PTHREAD_COND_INITIALIZER;
    pthread_mutex_lock(&queue_lock);
    while (!is_over)
        pthread_cond_wait(&has_job, &queue_lock);
    return unused;
}

static const struct mode {
    const char *name;
    void (*step)(void);
} modes[] = {{"mutex", post_entry},    {"late", post_entry},      {"daemon", post_entry},
             {"crash", post_entry},    {"localtime", tell_time},  {"rand", roll_dice},
             {"stdio", write_journal}, {"malloc", churn_heap},    {"phdr", walk_modules},
             {"flock", lock_file},     {"readers", read_index},   {"futex", own_futex},
             {"spin", own_spin},       {"semaphore", use_permit}, {"private", work_alone},
             {"pool", work_alone},     {"crowd", work_alone},     {"barrier", work_in_phases},
             {"pipe", read_nothing},   {"phases", NULL},          {0}};

static void (*_Atomic step)(void);

static void *repeat(void *unused)
{
    while (!is_over)
        step();
    return unused;
}

static void start(int count, void *(*body)(void *))
{
    for (pthread_t thread; count--;)
        if (pthread_create(&thread, NULL, body, NULL) != 0)
            abort();
}

int main(int count, char **words)
{
    const struct mode *mode = modes;
    while (count > 1 && mode->name && strcmp(mode->name, words[1]) != 0)
        mode++;
    if (count < 2 || !mode->name)
        return 2;
    const char *name = mode->name;
    useconds_t length = (useconds_t)(1e6 * (count > 2 ? strtod(words[2], NULL) : 0.4));
    int threads = count > 3 ? (int)strtol(words[3], NULL, 10) : 4;
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY); /* for a kernel with Yama */
    journal = fopen("/dev/null", "w");
    sem_init(&permit, 0, 1);
    pthread_barrier_init(&meeting, NULL, (unsigned)threads);
    if (strcmp(name, "daemon") == 0 && daemon(1, 1) != 0)
        return 2;
    if (strcmp(name, "late") == 0)
        usleep(100 * length);
    start(strcmp(name, "pool") == 0 ? 12 : strcmp(name, "crowd") == 0 ? 1000 : 0, await_job);
    step = mode->step ? mode->step : lock_file;
    start(threads, repeat);
    usleep(length);
    if (!mode->step) {
        step = post_entry;
        usleep(length * 4);
    }
    if (strcmp(name, "crash") == 0)
        raise(SIGSEGV);
    _exit(0);
}
