/* Mutexes, threads and processes that come and go. */
#include "tests/preload/traps.h"

#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>

static struct room hot, other;

static void *map(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    EXPECT(memory != MAP_FAILED);
    return memory;
}

/* Each mutex has an address of its own, and the others' lock must survive the clearing-up. */
static void use_once_each(unsigned number)
{
    enum { BLOCKS = 40, BLOCK_MUTEXES = 8192 };
    static _Atomic bool done;
    while (number > 0 && !done) {
        lock_and_visit(&hot);
        usleep(20);
    }
    if (number > 0)
        return;
    pthread_mutex_t *mutex = map(sizeof(pthread_mutex_t) * BLOCKS * BLOCK_MUTEXES);
    pthread_mutex_lock(&other.mutex);
    for (int block = 0; block < BLOCKS; block++) {
        for (int i = 0; i < BLOCK_MUTEXES; i++, mutex++)
            EXPECT(pthread_mutex_lock(mutex) == 0 && pthread_mutex_unlock(mutex) == 0);
        munmap(mutex - BLOCK_MUTEXES, sizeof(pthread_mutex_t) * BLOCK_MUTEXES);
    }
    EXPECT(try_elsewhere(&other.mutex) == EBUSY);
    pthread_mutex_unlock(&other.mutex);
    done = true;
}

void trap_never_destroyed(void)
{
    long before = resident_kib();
    together(3, use_once_each);
    EXPECT(resident_kib() - before < 20000); /* a leak would be 80 MB */
}

static void expect_usable(pthread_mutex_t *mutex)
{
    EXPECT(pthread_mutex_trylock(mutex) == 0 && try_elsewhere(mutex) == EBUSY);
    EXPECT(pthread_mutex_unlock(mutex) == 0 && try_elsewhere(mutex) == 0);
}

void trap_address_reuse(void)
{
    static const pthread_mutex_t fresh = PTHREAD_MUTEX_INITIALIZER,
                                 recursive = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    static pthread_mutex_t mutex, moved;
    long before = resident_kib();
    for (int i = 0; i < 100000; i++) { /* freed while locked */
        memcpy(&mutex, &fresh, sizeof mutex);
        EXPECT(pthread_mutex_lock(&mutex) == 0);
    }
    EXPECT(resident_kib() - before < 10000);
    memcpy(&mutex, &recursive, sizeof mutex);
    expect_usable(&mutex);

    pthread_mutex_init(&mutex, NULL);
    pthread_mutex_lock(&mutex);
    pthread_mutex_init(&mutex, NULL);
    pthread_mutex_unlock(&mutex);
    expect_usable(&mutex);

    memcpy(&moved, &mutex, sizeof mutex); /* as by realloc */
    pthread_mutex_lock(&mutex);
    expect_usable(&moved);
    pthread_mutex_unlock(&mutex);
    EXPECT(is_replaced(&mutex) && is_replaced(&moved));
}

/* The last to drop its reference unmaps the object, while the other may still be unlocking. */
static void drop_references(unsigned number)
{
    static _Atomic(struct room *) offered;
    static _Atomic bool done;
    while (!done) {
        struct room *object = number ? atomic_exchange(&offered, NULL) : map(sizeof *object);
        if (!object) {
            sched_yield();
            continue;
        }
        pthread_mutex_lock(&object->mutex);
        if (number == 0)
            for (offered = object; offered;)
                sched_yield();
        bool is_last = ++object->visits == 2;
        pthread_mutex_unlock(&object->mutex);
        if (is_last)
            munmap(object, sizeof *object);
        if (number == 0)
            done = !goes_on();
    }
}

void trap_free_after_unlock(void)
{
    together(2, drop_references);
}

static pthread_key_t key;

/* It runs in every round of destructors, up to the last. */
static void lock_while_exiting(void *value)
{
    pthread_setspecific(key, value);
    lock_and_visit(&hot);
}

static void *live_briefly(void *locks_before)
{
    pthread_setspecific(key, &key);
    if (locks_before)
        lock_and_visit(&hot);
    return NULL;
}

void trap_thread_churn(void)
{
    enum { THREADS = 1200 };
    unsigned visits = hot.visits;
    pthread_key_create(&key, lock_while_exiting);
    long before = resident_kib();
    for (int i = 0; i < THREADS; i++)
        pthread_join(spawn(live_briefly, i % 2 ? &key : NULL), NULL);
    EXPECT(hot.visits - visits == THREADS * PTHREAD_DESTRUCTOR_ITERATIONS + THREADS / 2);
    /* Without reuse it would be a page a thread. An emulator has leaks of its own. */
    EXPECT(getenv("TRAPS_EMULATED") || resident_kib() - before < 3000);
}

/* Blocks too large for a thread's cache, freed by other threads, under fresh and nested mutexes. */
static void allocate(unsigned number)
{
    static _Atomic(struct room *) passed[16];
    unsigned turn = number;
    do {
        struct room *room = malloc(sizeof *room + (size_t)(turn % 5) * 40000);
        *room = (struct room){.mutex = PTHREAD_MUTEX_INITIALIZER, .visits = 1};
        pthread_mutex_lock(&room->mutex);
        free(atomic_exchange(&passed[turn % 16], malloc(100000)));
        lock_and_visit(&hot);
        pthread_mutex_unlock(&room->mutex);
        free(room);
    } while (++turn < 8 || goes_on());
}

void trap_allocation(void)
{
    together(3, allocate);
    EXPECT(is_replaced(&hot.mutex));
}

static void expect_success_of(pid_t child)
{
    int status;
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

static void visit_thrice(unsigned number)
{
    (void)number;
    for (int i = 0; i < 3; i++)
        lock_and_visit(&hot);
}

static void *queue_up(void *room)
{
    lock_and_visit(room);
    return NULL;
}

static pthread_barrier_t forked;

static void *hold_across_fork(void *unused)
{
    pthread_mutex_lock(&other.mutex);
    pthread_barrier_wait(&forked);
    pthread_barrier_wait(&forked);
    pthread_mutex_unlock(&other.mutex);
    return unused;
}

static _Noreturn void go_on_as_child(void)
{
    EXPECT(pthread_mutex_trylock(&hot.mutex) == EBUSY);
    EXPECT(pthread_mutex_unlock(&hot.mutex) == 0);
    if (getenv("TRAPS_EMULATED")) /* qemu-user cannot start threads after such a fork */
        visit_thrice(0);
    else
        together(3, visit_thrice);
    pid_t grandchild = fork();
    EXPECT(pthread_mutex_trylock(&other.mutex) == EBUSY); /* its holder is in the first process */
    pthread_mutex_init(&other.mutex, NULL);
    lock_and_visit(&other);
    EXPECT(is_replaced(&hot.mutex));
    if (grandchild)
        expect_success_of(grandchild);
    _exit(0);
}

void trap_fork_with_waiters(void)
{
    pthread_barrier_init(&forked, NULL, 2);
    pthread_mutex_lock(&hot.mutex);
    pthread_t threads[] = {spawn(queue_up, &hot), spawn(queue_up, &hot),
                           spawn(hold_across_fork, NULL)};
    pthread_barrier_wait(&forked);
    usleep(10000);
    pid_t child = fork();
    if (child == 0)
        go_on_as_child();
    pthread_barrier_wait(&forked);
    pthread_mutex_unlock(&hot.mutex);
    for (size_t i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    expect_success_of(child);
}

static void take_hot(void)
{
    pthread_mutex_lock(&hot.mutex);
}

static void release_hot(void)
{
    pthread_mutex_unlock(&hot.mutex);
}

static void fork_or_contend(unsigned number)
{
    do {
        pid_t child = number == 0 ? fork() : -1;
        lock_and_visit(&hot);
        free(malloc(100000));
        if (child == 0)
            _exit(0);
        if (child > 0)
            expect_success_of(child);
    } while (goes_on());
}

void trap_fork_in_a_storm(void)
{
    pthread_atfork(take_hot, release_hot, release_hot);
    together(3, fork_or_contend);
}
