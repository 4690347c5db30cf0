/* The ways to take and release a mutex. */
#include "tests/preload/traps.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <threads.h>

static struct room rooms[2] = {{.mutex = PTHREAD_MUTEX_INITIALIZER},
                               {.mutex = PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP}};

static void take_in_every_way(unsigned number)
{
    unsigned turn = number;
    do {
        struct room *room = &rooms[turn / 5 % 2];
        struct timespec later = in_ms(CLOCK_REALTIME, 1), soon = in_ms(CLOCK_MONOTONIC, 1);
        int result = turn % 5 == 0   ? pthread_mutex_trylock(&room->mutex)
                     : turn % 5 == 1 ? pthread_mutex_timedlock(&room->mutex, &later)
                     : turn % 5 == 2 ? pthread_mutex_clocklock(&room->mutex, CLOCK_MONOTONIC, &soon)
                                     : pthread_mutex_lock(&room->mutex);
        if (result == 0) {
            EXPECT(room->mutex.__data.__owner == gettid());
            visit(room);
            if (room == rooms && turn % 3 == 0)
                lock_and_visit(&rooms[1]);
            EXPECT(pthread_mutex_unlock(&room->mutex) == 0);
        }
        EXPECT(result == 0 || (turn % 5 < 3 && result == (turn % 5 ? ETIMEDOUT : EBUSY)));
        lock_and_visit(room);
    } while (++turn < 12 || goes_on());
}

void trap_exclusion(void)
{
    together(3, take_in_every_way);
    EXPECT(is_replaced(&rooms[0].mutex) && is_replaced(&rooms[1].mutex));
}

#ifdef __x86_64__
#define FIRST_GLIBC "GLIBC_2.2.5"
#else
#define FIRST_GLIBC "GLIBC_2.17"
#endif
int old_trylock(pthread_mutex_t *mutex), old_alias_lock(pthread_mutex_t *mutex);
__asm__(".symver old_trylock, pthread_mutex_trylock@" FIRST_GLIBC);
__asm__(".symver old_alias_lock, __pthread_mutex_lock@" FIRST_GLIBC);

#ifdef __x86_64__
int old_cond_init(pthread_cond_t *, const pthread_condattr_t *), old_cond_destroy(pthread_cond_t *);
int old_cond_signal(pthread_cond_t *);
int old_cond_timedwait(pthread_cond_t *, pthread_mutex_t *, const struct timespec *);
__asm__(".symver old_cond_init, pthread_cond_init@" FIRST_GLIBC);
__asm__(".symver old_cond_timedwait, pthread_cond_timedwait@" FIRST_GLIBC);
__asm__(".symver old_cond_signal, pthread_cond_signal@" FIRST_GLIBC);
__asm__(".symver old_cond_destroy, pthread_cond_destroy@" FIRST_GLIBC);

/* The old kind is a pointer to the new kind, so the two must never be mixed. */
static void use_old_condition(void)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_cond_t condition;
    memset(&condition, 0x5a, sizeof condition);
    EXPECT(old_cond_init(&condition, NULL) == 0 && pthread_mutex_lock(&mutex) == 0);
    EXPECT(old_cond_timedwait(&condition, &mutex, &(struct timespec){0}) == ETIMEDOUT);
    EXPECT(old_cond_signal(&condition) == 0);
    EXPECT(pthread_mutex_unlock(&mutex) == 0 && old_cond_destroy(&condition) == 0);
}
#else
static void use_old_condition(void)
{
}
#endif

void trap_symbol_versions(void)
{
    use_old_condition();
    int (*const takers[])(pthread_mutex_t *) = {old_trylock, old_alias_lock, pthread_mutex_trylock};
    for (size_t i = 0; i < 3; i++) {
        pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
        EXPECT(takers[i](&mutex) == 0 && is_replaced(&mutex));
        EXPECT(old_trylock(&mutex) == EBUSY && try_elsewhere(&mutex) == EBUSY);
        EXPECT(pthread_mutex_unlock(&mutex) == 0 && try_elsewhere(&mutex) == 0);
    }
}

static struct room c11_room;
static mtx_t *const c11_mutex = (mtx_t *)&c11_room.mutex;
static cnd_t c11_turned;
static unsigned c11_turn;

static void take_c11_turns(unsigned number)
{
    for (int i = 0; i < 10; i++) {
        EXPECT(mtx_lock(c11_mutex) == thrd_success);
        while (c11_turn % 2 != number)
            EXPECT(cnd_wait(&c11_turned, c11_mutex) == thrd_success);
        visit(&c11_room);
        c11_turn++;
        EXPECT((number ? cnd_signal : cnd_broadcast)(&c11_turned) == thrd_success);
        EXPECT(mtx_unlock(c11_mutex) == thrd_success);
    }
}

void trap_c11(void)
{
    EXPECT(mtx_init(c11_mutex, mtx_timed) == thrd_success && cnd_init(&c11_turned) == thrd_success);
    together(2, take_c11_turns);
    EXPECT(is_replaced(&c11_room.mutex) && mtx_trylock(c11_mutex) == thrd_success);
    struct timespec soon = in_ms(CLOCK_REALTIME, 2);
    EXPECT(cnd_timedwait(&c11_turned, c11_mutex, &soon) == thrd_timedout);
    EXPECT(mtx_trylock(c11_mutex) == thrd_busy && mtx_timedlock(c11_mutex, &soon) == thrd_timedout);
    mtx_unlock(c11_mutex);
    mtx_destroy(c11_mutex);

    EXPECT(mtx_init(c11_mutex, mtx_plain | mtx_recursive) == thrd_success);
    EXPECT(mtx_lock(c11_mutex) == thrd_success && mtx_trylock(c11_mutex) == thrd_success);
    EXPECT(is_replaced(&c11_room.mutex));
    EXPECT(mtx_unlock(c11_mutex) == thrd_success && try_elsewhere(&c11_room.mutex) == EBUSY);
    EXPECT(mtx_unlock(c11_mutex) == thrd_success && try_elsewhere(&c11_room.mutex) == 0);
}

static void meet(void)
{
    static _Atomic unsigned arrivals;
    unsigned both = (atomic_fetch_add(&arrivals, 1) | 1) + 1;
    for (unsigned spins = 0; atomic_load(&arrivals) < both; spins++)
        if (spins > 2000)
            usleep(10);
}

/* Both try a free mutex at the same moment, and exactly one must get it. */
static void try_at_once(unsigned number)
{
    static _Atomic bool is_last, won[2];
    for (bool last = false; !last;) {
        meet();
        won[number] = pthread_mutex_trylock(&rooms[0].mutex) == 0;
        if (number == 0)
            is_last = !goes_on();
        meet();
        EXPECT(won[0] != won[1]);
        last = is_last;
        if (won[number])
            pthread_mutex_unlock(&rooms[0].mutex);
    }
}

void trap_try_on_free(void)
{
    together(2, try_at_once);
}

static void *time_out(void *mutex)
{
    struct timespec soon = in_ms(CLOCK_MONOTONIC, 5), bad = {.tv_sec = 1, .tv_nsec = -1};
    EXPECT(pthread_mutex_clocklock(mutex, CLOCK_MONOTONIC, &soon) == ETIMEDOUT);
    struct timespec now = in_ms(CLOCK_MONOTONIC, 0);
    EXPECT(now.tv_sec > soon.tv_sec || (now.tv_sec == soon.tv_sec && now.tv_nsec >= soon.tv_nsec));
    EXPECT(pthread_mutex_timedlock(mutex, &bad) == EINVAL);
    EXPECT(pthread_mutex_clocklock(mutex, CLOCK_THREAD_CPUTIME_ID, &soon) == EINVAL);
    EXPECT(pthread_mutex_destroy(mutex) == EBUSY);
    return NULL;
}

void trap_timed(void)
{
    pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    EXPECT(pthread_mutex_timedlock(&mutex, &(struct timespec){0}) == 0 && is_replaced(&mutex));
    pthread_join(spawn(time_out, &mutex), NULL);
    time_out(&mutex);
    EXPECT(pthread_mutex_unlock(&mutex) == 0 && pthread_mutex_destroy(&mutex) == 0);
}

/* Under a fair lock, the others' queue never runs empty by itself. */
static void besiege(unsigned number)
{
    static _Atomic bool got_in;
    pthread_mutex_t *mutex = &rooms[0].mutex;
    if (number == 0) {
        usleep(5000);
        struct timespec deadline = in_ms(CLOCK_REALTIME, 30000);
        EXPECT(pthread_mutex_timedlock(mutex, &deadline) == 0);
        got_in = true;
        pthread_mutex_unlock(mutex);
    }
    while (!got_in) {
        pthread_mutex_lock(mutex);
        usleep(3000);
        pthread_mutex_unlock(mutex);
        usleep(50);
    }
}

void trap_timed_under_siege(void)
{
    together(4, besiege);
}

static void make(pthread_mutex_t *mutex, int (*set)(pthread_mutexattr_t *, int), int value)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    EXPECT(set(&attributes, value) == 0 && pthread_mutex_init(mutex, &attributes) == 0);
    EXPECT(pthread_mutex_lock(mutex) == 0 && (is_native() || !is_replaced(mutex)));
}

static void *lock_and_leave(void *mutex)
{
    EXPECT(pthread_mutex_lock(mutex) == 0);
    return NULL;
}

static void share_with_a_child(void)
{
    struct room *room =
        mmap(NULL, sizeof *room, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    make(&room->mutex, pthread_mutexattr_setpshared, PTHREAD_PROCESS_SHARED);
    pid_t child = fork();
    if (child != 0)
        pthread_mutex_unlock(&room->mutex);
    for (int i = 0; i < 2000; i++)
        lock_and_visit(room);
    if (child == 0)
        _exit(0);
    int status;
    EXPECT(waitpid(child, &status, 0) == child && status == 0 && room->visits == 4000);
}

void trap_other_kinds(void)
{
    pthread_mutex_t mutex;
    make(&mutex, pthread_mutexattr_setprotocol, PTHREAD_PRIO_INHERIT);
    EXPECT(mutex.__data.__lock == gettid() && pthread_mutex_unlock(&mutex) == 0);

    if (!getenv("TRAPS_EMULATED")) { /* qemu-user has no robust lists */
        make(&mutex, pthread_mutexattr_setrobust, PTHREAD_MUTEX_ROBUST);
        pthread_mutex_unlock(&mutex);
        pthread_join(spawn(lock_and_leave, &mutex), NULL);
        EXPECT(pthread_mutex_lock(&mutex) == EOWNERDEAD && pthread_mutex_consistent(&mutex) == 0);
        pthread_mutex_unlock(&mutex);
    }
    share_with_a_child();

    pthread_rwlock_t shared = PTHREAD_RWLOCK_INITIALIZER;
    EXPECT(pthread_rwlock_rdlock(&shared) == 0 && pthread_rwlock_tryrdlock(&shared) == 0);
    EXPECT(pthread_rwlock_trywrlock(&shared) == EBUSY);
    pthread_spinlock_t spin;
    pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
    EXPECT(pthread_spin_lock(&spin) == 0 && pthread_spin_trylock(&spin) == EBUSY);
}

void trap_many_held(void)
{
    enum { COUNT = 3000, STRIDE = 7 };
    static pthread_mutex_t mutexes[COUNT];
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < COUNT; i++)
            EXPECT(pthread_mutex_lock(&mutexes[i]) == 0);
        EXPECT(try_elsewhere(&mutexes[0]) == EBUSY && try_elsewhere(&mutexes[COUNT - 1]) == EBUSY);
        for (int i = 0; i < COUNT; i++)
            EXPECT(pthread_mutex_unlock(&mutexes[i * STRIDE % COUNT]) == 0);
        EXPECT(try_elsewhere(&mutexes[0]) == 0 && try_elsewhere(&mutexes[COUNT - 1]) == 0);
    }
}

/* As with a semaphore: one thread locks again and again, and the other unlocks for it. */
static void pass_the_mutex(unsigned number)
{
    static _Atomic unsigned locked, unlocked;
    for (unsigned turn = 1; turn <= 10; turn++) {
        if (number == 0) {
            pthread_mutex_lock(&rooms[0].mutex);
            EXPECT(unlocked == turn - 1);
            locked = turn;
            lock_and_visit(&rooms[1]);
        } else {
            do
                usleep(200);
            while (locked != turn);
            unlocked = turn;
            EXPECT(pthread_mutex_unlock(&rooms[0].mutex) == 0);
        }
    }
}

void trap_unlock_elsewhere(void)
{
    pthread_mutex_t *mutex = &rooms[0].mutex;
    together(2, pass_the_mutex);
    pthread_join(spawn(lock_and_leave, mutex), NULL);
    for (int i = 0; i < 30; i++) /* enough threads for the first one's record to be reused */
        EXPECT(try_elsewhere(mutex) == EBUSY);
    EXPECT(pthread_mutex_unlock(mutex) == 0 && mutex->__data.__owner == 0);
    EXPECT(try_elsewhere(mutex) == 0);
    EXPECT(pthread_mutex_unlock(mutex) == 0); /* and one too many */
    trap_exclusion();
}
