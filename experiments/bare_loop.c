/* The loop that anyone would write by hand: lock, increment, unlock, all inlined. It shares no
 * code with the driver, so that `make overhead` can hold the two against each other.
 *
 * Usage: bare-loop inlined|called LOCK MILLISECONDS CPU...   Prints {"ops", "seconds"}.
 * With `called`, the same loop reaches the lock through two function pointers, which is the least
 * that any harness for interchangeable locks must do. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MOST_THREADS 16
#define APART _Alignas(128)

static struct {
    APART pthread_mutex_t mutex;
    APART _Atomic uint32_t word;
    APART _Atomic uint32_t next;
    _Atomic uint32_t serving;
    APART volatile uint64_t count;
    APART _Atomic bool go;
    _Atomic bool stop;
    _Atomic int ready;
} shared = {.mutex = PTHREAD_MUTEX_INITIALIZER};

struct thread {
    APART pthread_t id;
    const struct lock *lock;
    bool inlined;
    size_t cpu;
    uint64_t ops;
    double start, end;
};

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static inline void relax(void)
{
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
}

static inline void nothing(void)
{
}

static inline void take_mutex(void)
{
    pthread_mutex_lock(&shared.mutex);
}

static inline void give_mutex(void)
{
    pthread_mutex_unlock(&shared.mutex);
}

static inline void take_tas(void)
{
    while (atomic_exchange_explicit(&shared.word, 1, memory_order_acquire))
        relax();
}

static inline void give_tas(void)
{
    atomic_store_explicit(&shared.word, 0, memory_order_release);
}

static inline void take_ticket(void)
{
    uint32_t ticket = atomic_fetch_add_explicit(&shared.next, 1, memory_order_relaxed);
    while (atomic_load_explicit(&shared.serving, memory_order_acquire) != ticket)
        relax();
}

static inline void give_ticket(void)
{
    uint32_t served = atomic_load_explicit(&shared.serving, memory_order_relaxed);
    atomic_store_explicit(&shared.serving, served + 1, memory_order_release);
}

__attribute__((always_inline)) static inline uint64_t loop(void (*take)(void), void (*give)(void))
{
    uint64_t ops = 0;
    for (; !atomic_load_explicit(&shared.stop, memory_order_relaxed); ops++) {
        take();
        shared.count++;
        give();
    }
    return ops;
}

#define INLINED(name, take, give)                                                                  \
    static uint64_t name(void)                                                                     \
    {                                                                                              \
        return loop(take, give);                                                                   \
    }

INLINED(loop_none, nothing, nothing)
INLINED(loop_mutex, take_mutex, give_mutex)
INLINED(loop_tas, take_tas, give_tas)
INLINED(loop_ticket, take_ticket, give_ticket)

static const struct lock {
    const char *name;
    uint64_t (*inlined)(void);
    void (*take)(void), (*give)(void);
} locks[] = {
    {"none", loop_none, nothing, nothing},
    {"pthread-mutex", loop_mutex, take_mutex, give_mutex},
    {"tas", loop_tas, take_tas, give_tas},
    {"ticket", loop_ticket, take_ticket, give_ticket},
    {0},
};

static void *thread_main(void *argument)
{
    struct thread *self = argument;
    cpu_set_t *set = CPU_ALLOC(self->cpu + 1);
    size_t size = CPU_ALLOC_SIZE(self->cpu + 1);
    CPU_ZERO_S(size, set);
    CPU_SET_S(self->cpu, size, set);
    if (sched_setaffinity(0, size, set) != 0)
        exit(2);
    CPU_FREE(set);
    shared.ready++;
    while (!shared.go)
        sched_yield();
    self->start = now();
    self->ops = self->inlined ? self->lock->inlined() : loop(self->lock->take, self->lock->give);
    self->end = now();
    return NULL;
}

int main(int argc, char **argv)
{
    static struct thread threads[MOST_THREADS];
    int count = argc - 4;
    size_t lock = 0;
    while (count > 0 && locks[lock].name && strcmp(locks[lock].name, argv[2]) != 0)
        lock++;
    if (count < 1 || count > MOST_THREADS || !locks[lock].name) {
        fputs("usage: bare-loop inlined|called LOCK MILLISECONDS CPU...\n", stderr);
        return 2;
    }
    for (int i = 0; i < count; i++) {
        threads[i].lock = &locks[lock];
        threads[i].inlined = strcmp(argv[1], "inlined") == 0;
        threads[i].cpu = strtoul(argv[4 + i], NULL, 10);
        if (pthread_create(&threads[i].id, NULL, thread_main, &threads[i]) != 0)
            return 2;
    }
    while (shared.ready < count)
        sched_yield();
    shared.go = true;
    long ms = strtol(argv[3], NULL, 10);
    nanosleep(&(struct timespec){ms / 1000, ms % 1000 * 1000000}, NULL);
    shared.stop = true;
    uint64_t ops = 0;
    double start = now(), end = 0;
    for (int i = 0; i < count; i++) {
        pthread_join(threads[i].id, NULL);
        ops += threads[i].ops;
        start = threads[i].start < start ? threads[i].start : start;
        end = threads[i].end > end ? threads[i].end : end;
    }
    printf("{\"ops\": %ju, \"seconds\": %.9f}\n", (uintmax_t)ops, end - start);
    return ops == shared.count ? 0 : 1;
}
