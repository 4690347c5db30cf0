/* Reader-writer locks, threads and processes that come and go. */
#include "tests/preload/rw_traps.h"

#include <sys/mman.h>
#include <sys/wait.h>

#define READ pthread_rwlock_rdlock
#define WRITE pthread_rwlock_wrlock
#define UNLOCK(lock) EXPECT(pthread_rwlock_unlock(lock) == 0)

static void *map(size_t size, int sharing)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0);
    EXPECT(memory != MAP_FAILED);
    return memory;
}

static void expect_success_of(pid_t child)
{
    int status;
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

void trap_process_shared(void)
{
    struct library *library = map(sizeof *library, MAP_SHARED);
    pthread_rwlockattr_t attributes;
    pthread_rwlockattr_init(&attributes);
    pthread_rwlockattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    EXPECT(pthread_rwlock_init(&library->lock, &attributes) == 0);
    expect_free(&library->lock);
    pid_t child = fork();
    for (unsigned turn = 0; turn < 5000; turn++)
        use(library, turn);
    if (child == 0)
        _exit(0);
    expect_success_of(child);
    EXPECT(!is_adopted(&library->lock));
}

struct object {
    pthread_rwlock_t lock;
    _Atomic int users;
};

static _Atomic(struct object *) offered;

/* The last to leave unmaps the lock, perhaps before the other's unlock has returned. */
static void leave(struct object *object, bool writes)
{
    EXPECT((writes ? WRITE : READ)(&object->lock) == 0);
    bool is_last = --object->users == 0;
    UNLOCK(&object->lock);
    if (is_last)
        munmap(object, sizeof *object);
}

static void share_objects(unsigned number)
{
    for (unsigned turn = 0; goes_on(); turn++) {
        struct object *object = offered;
        if (number == 0 && !object) {
            object = map(sizeof *object, MAP_PRIVATE);
            object->users = 2;
            offered = object;
            leave(object, true);
        } else if (number == 1 && object) {
            offered = NULL;
            leave(object, turn % 2);
        }
    }
}

void trap_free_after_unlock(void)
{
    together(2, share_objects);
}

/* A lock that is made anew is free, whatever became of the last one at its address. */
void trap_address_reuse(void)
{
    pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
    for (int i = 0; i < 8; i++) {
        EXPECT((i % 2 ? WRITE : READ)(&lock) == 0);
        if (i % 4 == 0)
            EXPECT(READ(&lock) == 0);
        if (i < 4)
            EXPECT(pthread_rwlock_init(&lock, NULL) == 0);
        else
            lock = (pthread_rwlock_t)PTHREAD_RWLOCK_INITIALIZER;
        EXPECT(elsewhere(pthread_rwlock_trywrlock, &lock) == 0);
        expect_free(&lock);
    }
    pthread_rwlock_t copy = lock;
    EXPECT(WRITE(&lock) == 0 && elsewhere(pthread_rwlock_trywrlock, &copy) == 0);
    UNLOCK(&lock);
}

/* None is destroyed. One that is held all the while keeps its state. */
void trap_a_million(void)
{
    size_t count = getenv("TRAPS_EMULATED") ? 50000 : 1000000;
    pthread_rwlock_t *locks = map(count * sizeof *locks, MAP_PRIVATE | MAP_POPULATE);
    EXPECT(READ(&locks[0]) == 0);
    long before = resident_kib();
    for (size_t i = 1; i < count; i++) {
        EXPECT((i % 16 ? READ : WRITE)(&locks[i]) == 0);
        UNLOCK(&locks[i]);
    }
    EXPECT(resident_kib() - before < 16384);
    EXPECT(elsewhere(pthread_rwlock_trywrlock, &locks[0]) == EBUSY);
    UNLOCK(&locks[0]);
    for (size_t i = 0; i < count; i += 997)
        expect_free(&locks[i]);
}

static struct library shared = {.lock = PTHREAD_RWLOCK_INITIALIZER};

static void *use_once(void *turn)
{
    use(&shared, (unsigned)(uintptr_t)turn);
    return NULL;
}

/* Each thread that was remembered would take a page. */
void trap_thread_churn(void)
{
    long before = 0;
    for (uintptr_t i = 0; i < 1100; i++) {
        pthread_join(spawn(use_once, (void *)i), NULL);
        before = i == 100 ? resident_kib() : before;
    }
    EXPECT(getenv("TRAPS_EMULATED") || resident_kib() - before < 2048);
}

/* The child forgets the waiters, and remembers the holders. Under glibc it cannot, so there the
 * parent forks without waiters. */
void trap_fork_with_waiters(void)
{
    pthread_rwlock_t read = PTHREAD_RWLOCK_INITIALIZER, written = PTHREAD_RWLOCK_INITIALIZER;
    EXPECT(READ(&read) == 0 && READ(&read) == 0 && WRITE(&written) == 0);
    pthread_t waiters[2] = {0};
    for (int i = 0; i < 2 && !is_native(); i++)
        waiters[i] = i ? queue_up(READ, &written) : queue_up(WRITE, &read);
    pid_t child = fork();
    EXPECT(pthread_rwlock_tryrdlock(&written) == EBUSY && READ(&read) == 0);
    for (int i = 0; i < 3; i++) {
        EXPECT(pthread_rwlock_trywrlock(&read) == EBUSY);
        UNLOCK(&read);
    }
    if (child == 0) {
        expect_free(&read);
        /* glibc knows the writer by its thread ID, which is another in the child. */
        EXPECT(is_native() ? pthread_rwlock_init(&written, NULL) == 0
                           : pthread_rwlock_unlock(&written) == 0);
        expect_free(&written);
        _exit(0);
    }
    UNLOCK(&written);
    for (int i = 0; i < 2 && !is_native(); i++)
        pthread_join(waiters[i], NULL);
    expect_success_of(child);
}

static void fork_or_use(unsigned number)
{
    for (unsigned turn = number; goes_on(); turn++) {
        if (number) {
            use(&shared, turn);
            continue;
        }
        EXPECT(WRITE(&shared.lock) == 0);
        pid_t child = fork();
        if (child == 0 && (is_native() || turn % 2))
            EXPECT(pthread_rwlock_init(&shared.lock, NULL) == 0);
        else
            UNLOCK(&shared.lock);
        if (child == 0) {
            expect_free(&shared.lock);
            _exit(0);
        }
        expect_success_of(child);
    }
}

void trap_fork_in_a_storm(void)
{
    together(4, fork_or_use);
}
