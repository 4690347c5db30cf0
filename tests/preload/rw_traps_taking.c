/* The ways to take and to release a reader-writer lock. */
#include "tests/preload/rw_traps.h"

#include <dlfcn.h>
#include <string.h>

#define READ pthread_rwlock_rdlock
#define WRITE pthread_rwlock_wrlock
#define TRY_READ pthread_rwlock_tryrdlock
#define TRY_WRITE pthread_rwlock_trywrlock
#define UNLOCK(lock) EXPECT(pthread_rwlock_unlock(lock) == 0)

bool is_adopted(const pthread_rwlock_t *lock)
{
    return (lock->__data.__pad3 & 0x67) == 6;
}

static struct errand {
    taker *take;
    pthread_rwlock_t *lock;
    _Atomic bool is_read;
} errand;

static void *run_errand(void *keeps)
{
    taker *take = errand.take;
    pthread_rwlock_t *lock = errand.lock;
    errand.is_read = true;
    intptr_t result = take(lock);
    if (result == 0 && !keeps)
        UNLOCK(lock);
    return (void *)result;
}

static pthread_t send(taker *take, pthread_rwlock_t *lock, bool keeps)
{
    errand = (struct errand){take, lock, false};
    pthread_t thread = spawn(run_errand, keeps ? lock : NULL);
    while (!errand.is_read)
        usleep(100);
    return thread;
}

static int result_of(pthread_t thread)
{
    void *result;
    pthread_join(thread, &result);
    return (int)(intptr_t)result;
}

int elsewhere(taker *take, pthread_rwlock_t *lock)
{
    return result_of(send(take, lock, false));
}

pthread_t queue_up(taker *take, pthread_rwlock_t *lock)
{
    pthread_t thread = send(take, lock, false);
    usleep(10000);
    return thread;
}

void expect_free(pthread_rwlock_t *lock)
{
    EXPECT(TRY_WRITE(lock) == 0);
    UNLOCK(lock);
}

/* The timed and the clock form of each mode, with a deadline that is near or far. */
#define TIMED(name, function, ms)                                                                  \
    static int name(pthread_rwlock_t *lock)                                                        \
    {                                                                                              \
        struct timespec deadline = in_ms(CLOCK_REALTIME, ms);                                      \
        return pthread_rwlock_timed##function(lock, &deadline);                                    \
    }                                                                                              \
    static int name##_on_clock(pthread_rwlock_t *lock)                                             \
    {                                                                                              \
        struct timespec deadline = in_ms(CLOCK_MONOTONIC, ms);                                     \
        return pthread_rwlock_clock##function(lock, CLOCK_MONOTONIC, &deadline);                   \
    }

TIMED(read_soon, rdlock, 3)
TIMED(write_soon, wrlock, 3)
TIMED(read_patiently, rdlock, 30000)
TIMED(write_patiently, wrlock, 30000)

static void stay(struct library *library, bool writes, unsigned turn)
{
    _Atomic int *own = writes ? &library->writers : &library->readers;
    ++*own;
    EXPECT(library->writers == writes && (!writes || library->readers == 0));
    if (turn % 509 < 2) /* so that one CPU is enough to meet company */
        usleep(50);
    EXPECT(library->writers == writes && (!writes || library->readers == 0));
    --*own;
}

void use(struct library *library, unsigned turn)
{
    static taker *const ways[] = {READ, WRITE,      TRY_READ,  TRY_WRITE,
                                  READ, write_soon, read_soon, WRITE};
    errno = EDOM;
    int result = ways[turn % 8](&library->lock);
    EXPECT(errno == EDOM && (result == 0 || result == EBUSY || result == ETIMEDOUT));
    if (result != 0)
        return;
    stay(library, turn % 2, turn);
    errno = ERANGE;
    UNLOCK(&library->lock);
    EXPECT(errno == ERANGE);
}

static struct library shared = {.lock = PTHREAD_RWLOCK_INITIALIZER};

static void use_every_way(unsigned number)
{
    for (unsigned turn = number; goes_on(); turn++)
        use(&shared, turn);
}

void trap_exclusion(void)
{
    together(4, use_every_way);
    expect_free(&shared.lock);
    EXPECT(is_adopted(&shared.lock) != is_native());

    /* Readers share, whichever initialiser and whichever name of the function they use. */
    pthread_rwlock_t lock = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
    taker *old_read;
    *(void **)&old_read = dlsym(RTLD_DEFAULT, "__pthread_rwlock_rdlock");
    EXPECT((old_read ? old_read : READ)(&lock) == 0);
    EXPECT(elsewhere(READ, &lock) == 0 && elsewhere(TRY_WRITE, &lock) == EBUSY);
    UNLOCK(&lock);
    EXPECT(is_adopted(&lock) != is_native() && pthread_rwlock_destroy(&lock) == 0);
}

void trap_tries(void)
{
    pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
    EXPECT(TRY_READ(&lock) == 0);
    EXPECT(elsewhere(TRY_READ, &lock) == 0 && elsewhere(TRY_WRITE, &lock) == EBUSY);
    UNLOCK(&lock);
    for (int i = 0; i < 2; i++) {
        EXPECT((i ? WRITE : TRY_WRITE)(&lock) == 0);
        EXPECT(elsewhere(TRY_READ, &lock) == EBUSY && elsewhere(TRY_WRITE, &lock) == EBUSY);
        UNLOCK(&lock);
        EXPECT(elsewhere(TRY_READ, &lock) == 0 && elsewhere(TRY_WRITE, &lock) == 0);
    }
}

static void try_beside_a_reader(unsigned number)
{
    while (goes_on()) {
        EXPECT(number % 2 ? TRY_WRITE(&shared.lock) == EBUSY : TRY_READ(&shared.lock) == 0);
        if (number % 2 == 0)
            UNLOCK(&shared.lock);
    }
}

/* A writer's attempt that fails is no reason for a reader's to fail. */
void trap_tries_in_a_crowd(void)
{
    EXPECT(READ(&shared.lock) == 0);
    together(4, try_beside_a_reader);
    UNLOCK(&shared.lock);
    expect_free(&shared.lock);
}

static void expect_timeout(taker *take, pthread_rwlock_t *lock)
{
    struct timespec due = in_ms(CLOCK_MONOTONIC, 3);
    EXPECT(elsewhere(take, lock) == ETIMEDOUT);
    struct timespec now = in_ms(CLOCK_MONOTONIC, 0);
    EXPECT(now.tv_sec > due.tv_sec || (now.tv_sec == due.tv_sec && now.tv_nsec >= due.tv_nsec));
}

void trap_timed(void)
{
    pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
    const struct timespec past = {0}, invalid = {.tv_nsec = -1};
    EXPECT(pthread_rwlock_timedrdlock(&lock, &invalid) == EINVAL);
    EXPECT(pthread_rwlock_clockwrlock(&lock, CLOCK_THREAD_CPUTIME_ID, &past) == EINVAL);
    EXPECT(pthread_rwlock_timedwrlock(&lock, &past) == 0);
    expect_timeout(read_soon, &lock);
    expect_timeout(read_soon_on_clock, &lock);
    expect_timeout(write_soon, &lock);
    pthread_t reader = queue_up(read_patiently_on_clock, &lock);
    UNLOCK(&lock);
    EXPECT(result_of(reader) == 0);

    EXPECT(pthread_rwlock_timedrdlock(&lock, &past) == 0);
    expect_timeout(write_soon_on_clock, &lock);
    EXPECT(elsewhere(READ, &lock) == 0); /* the writer who gave up bars nobody */
    pthread_t writer = queue_up(write_patiently_on_clock, &lock);
    UNLOCK(&lock);
    EXPECT(result_of(writer) == 0);
}

static _Atomic bool siege_is_over;

static void *besiege(void *writes)
{
    while (!siege_is_over) {
        EXPECT((writes ? WRITE : READ)(&shared.lock) == 0);
        usleep(200);
        UNLOCK(&shared.lock);
    }
    return NULL;
}

/* A timed lock gets its turn though the lock is never free. glibc lets readers starve a writer. */
void trap_timed_under_siege(void)
{
    for (int by_writers = is_native(); by_writers < 2; by_writers++) {
        pthread_t threads[3];
        siege_is_over = false;
        for (int i = 0; i < 3; i++)
            threads[i] = spawn(besiege, by_writers ? &shared : NULL);
        usleep(5000);
        EXPECT((by_writers ? read_patiently : write_patiently)(&shared.lock) == 0);
        siege_is_over = true;
        UNLOCK(&shared.lock);
        for (int i = 0; i < 3; i++)
            pthread_join(threads[i], NULL);
    }
}

void trap_own_lock(void)
{
    pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
    for (int i = 0; i < 2; i++) {
        EXPECT((i ? WRITE : TRY_WRITE)(&lock) == 0);
        EXPECT(READ(&lock) == EDEADLK && WRITE(&lock) == EDEADLK);
        EXPECT(read_soon(&lock) == EDEADLK && write_soon_on_clock(&lock) == EDEADLK);
        EXPECT(TRY_READ(&lock) == EBUSY && TRY_WRITE(&lock) == EBUSY);
        UNLOCK(&lock);
        EXPECT(READ(&lock) == 0);
        EXPECT(TRY_WRITE(&lock) == EBUSY && write_soon(&lock) == ETIMEDOUT);
        UNLOCK(&lock);
    }
    expect_free(&lock);
}

/* The writer must stay out until the last unlock, also when the thread holds many other locks. */
void trap_read_again(void)
{
    static pthread_rwlock_t others[300];
    static taker *const ways[] = {READ, TRY_READ, read_patiently, READ};
    for (int held = 0; held <= 300; held += 300) {
        for (int i = 0; i < held; i++)
            EXPECT((i % 2 ? READ : WRITE)(&others[i]) == 0);
        EXPECT(READ(&shared.lock) == 0);
        pthread_t writer = queue_up(WRITE, &shared.lock);
        for (int i = 0; i < 4; i++)
            EXPECT(ways[i](&shared.lock) == 0);
        for (int i = 0; i < held; i++)
            UNLOCK(&others[i]);
        for (int i = 0; i < 4; i++)
            UNLOCK(&shared.lock);
        usleep(5000);
        EXPECT(pthread_tryjoin_np(writer, NULL) == EBUSY);
        UNLOCK(&shared.lock);
        EXPECT(result_of(writer) == 0);
    }
    for (int i = 0; i < 300; i++)
        expect_free(&others[i]);
}

static _Atomic int handed_over;

/* Thread 0 takes read locks for thread 1 to unlock, while the others read for themselves. */
static void hand_over(unsigned number)
{
    while (goes_on()) {
        if (number == 1 ? !handed_over : number == 0 && handed_over > 2)
            continue;
        if (number != 1)
            EXPECT(READ(&shared.lock) == 0);
        if (number != 0)
            UNLOCK(&shared.lock);
        handed_over += (number == 0) - (number == 1);
    }
}

void trap_unlock_elsewhere(void)
{
    EXPECT(result_of(send(READ, &shared.lock, true)) == 0);
    EXPECT(TRY_WRITE(&shared.lock) == EBUSY);
    UNLOCK(&shared.lock);
    expect_free(&shared.lock);
    together(4, hand_over);
    for (; handed_over; handed_over--) {
        EXPECT(elsewhere(TRY_WRITE, &shared.lock) == EBUSY);
        UNLOCK(&shared.lock);
    }
    expect_free(&shared.lock);
}

static pthread_rwlock_t early = PTHREAD_RWLOCK_INITIALIZER;

static void before_all_constructors(int argc, char **argv, char **environment)
{
    (void)environment;
    EXPECT(READ(&early) == 0);
    if (argc != 2 || strcmp(argv[1], "early_and_held") != 0)
        UNLOCK(&early);
}

__attribute__((used, section(".preinit_array"))) static void (*const first)(int, char **, char **) =
    before_all_constructors;

void trap_early(void)
{
    expect_free(&early);
    EXPECT(is_adopted(&early) != is_native());
}

void trap_early_and_held(void)
{
    EXPECT(elsewhere(TRY_WRITE, &early) == EBUSY && elsewhere(READ, &early) == 0);
    UNLOCK(&early);
    expect_free(&early);
}
