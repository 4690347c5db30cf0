/* Who owns a mutex, and the two kinds of mutex that check it. */
#include "tests/preload/traps.h"

#include <sys/wait.h>

static struct room recursive = {.mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP},
                   checking = {.mutex = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP};
static const struct timespec long_ago;

/* More than a thread's quick holds, so that what follows takes the general path. */
static void hold_many(int (*action)(pthread_mutex_t *))
{
    static pthread_mutex_t others[6];
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        EXPECT(action(&others[i]) == 0);
}

static void alone_and_among_many(void (*check)(void))
{
    check();
    check();
    hold_many(pthread_mutex_lock);
    check();
    hold_many(pthread_mutex_unlock);
}

static void check_owner(void)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    const int *owner = &mutex.__data.__owner;
    EXPECT(pthread_mutex_lock(&mutex) == 0 && *owner == gettid());
    EXPECT(try_elsewhere(&mutex) == EBUSY && *owner == gettid());
    EXPECT(pthread_cond_timedwait(&condition, &mutex, &long_ago) == ETIMEDOUT);
    EXPECT(*owner == gettid() && pthread_mutex_unlock(&mutex) == 0 && *owner == 0);
    EXPECT(pthread_mutex_trylock(&mutex) == 0 && *owner == gettid());
    EXPECT(pthread_mutex_unlock(&mutex) == 0 && *owner == 0 && is_replaced(&mutex));
}

void trap_owner(void)
{
    alone_and_among_many(check_owner);
}

static void *fail_as_stranger(void *mutex)
{
    pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    EXPECT(pthread_mutex_unlock(mutex) == EPERM && pthread_cond_wait(&condition, mutex) == EPERM);
    EXPECT(pthread_mutex_trylock(mutex) == EBUSY);
    EXPECT(pthread_mutex_timedlock(mutex, &long_ago) == ETIMEDOUT);
    return NULL;
}

static void check_recursive(void)
{
    pthread_mutex_t *mutex = &recursive.mutex;
    EXPECT(pthread_mutex_lock(mutex) == 0 && pthread_mutex_lock(mutex) == 0);
    EXPECT(pthread_mutex_trylock(mutex) == 0 && pthread_mutex_timedlock(mutex, &long_ago) == 0);
    EXPECT(is_replaced(mutex) && pthread_mutex_destroy(mutex) == EBUSY);
    mutex->__data.__count = UINT32_MAX;
    EXPECT(pthread_mutex_lock(mutex) == EAGAIN && pthread_mutex_trylock(mutex) == EAGAIN);
    mutex->__data.__count = 3;
    EXPECT(pthread_mutex_lock(mutex) == 0);
    for (unsigned count = 4; count > 0; count--) {
        pthread_join(spawn(fail_as_stranger, mutex), NULL);
        EXPECT(mutex->__data.__count == count && mutex->__data.__owner == gettid());
        EXPECT(pthread_mutex_unlock(mutex) == 0);
    }
    EXPECT(mutex->__data.__count == 0 && mutex->__data.__owner == 0);
    EXPECT(pthread_mutex_unlock(mutex) == EPERM && try_elsewhere(mutex) == 0);
    EXPECT(pthread_mutex_trylock(mutex) == 0 && mutex->__data.__count == 1);
    EXPECT(pthread_mutex_unlock(mutex) == 0);
}

static void recurse(unsigned number)
{
    do {
        if (number == 0 && pthread_mutex_trylock(&recursive.mutex) != 0)
            continue;
        EXPECT(number == 0 || pthread_mutex_lock(&recursive.mutex) == 0);
        lock_and_visit(&recursive);
        lock_and_visit(&checking);
        visit(&recursive);
        EXPECT(recursive.mutex.__data.__count == 1 && pthread_mutex_unlock(&recursive.mutex) == 0);
        lock_and_visit(&checking);
    } while (goes_on());
}

void trap_recursive(void)
{
    alone_and_among_many(check_recursive);
    together(3, recurse);
}

static void check_errors(void)
{
    pthread_mutex_t *mutex = &checking.mutex;
    EXPECT(pthread_mutex_unlock(mutex) == EPERM);
    EXPECT(pthread_mutex_lock(mutex) == 0 && is_replaced(mutex));
    EXPECT(pthread_mutex_lock(mutex) == EDEADLK && pthread_mutex_trylock(mutex) == EBUSY);
    EXPECT(pthread_mutex_timedlock(mutex, &long_ago) == EDEADLK);
    pthread_join(spawn(fail_as_stranger, mutex), NULL);
    EXPECT(pthread_mutex_destroy(mutex) == EBUSY);
    EXPECT(pthread_mutex_unlock(mutex) == 0 && try_elsewhere(mutex) == 0);
}

void trap_error_checking(void)
{
    alone_and_among_many(check_errors);
    pthread_mutex_t mutex = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
    EXPECT(pthread_mutex_lock(&mutex) == 0 && pthread_mutex_unlock(&mutex) == 0);
    EXPECT(pthread_mutex_destroy(&mutex) == 0);
    EXPECT(getenv("TRAPS_SANITIZER") || pthread_mutex_lock(&mutex) == EINVAL); /* it would object */
}

static pthread_cond_t visited = PTHREAD_COND_INITIALIZER;

static void *visit_and_signal(void *room)
{
    lock_and_visit(room);
    pthread_cond_signal(&visited);
    return NULL;
}

static void wait_for_a_visit(struct room *room)
{
    EXPECT(pthread_cond_wait(&visited, &room->mutex) == EPERM);
    EXPECT(pthread_mutex_lock(&room->mutex) == 0 && is_replaced(&room->mutex));
    unsigned visits = room->visits;
    pthread_t visitor = spawn(visit_and_signal, room);
    while (room->visits == visits)
        EXPECT(pthread_cond_wait(&visited, &room->mutex) == 0);
    pthread_join(visitor, NULL);
    EXPECT(pthread_mutex_unlock(&room->mutex) == 0);
    EXPECT(pthread_mutex_unlock(&room->mutex) == EPERM);
    EXPECT(pthread_cond_wait(&visited, &room->mutex) == EPERM);
}

void trap_checked_conditions(void)
{
    wait_for_a_visit(&recursive);
    wait_for_a_visit(&checking);

    /* A wait undoes one of two locks, so the visitor stays out. */
    pthread_mutex_t *mutex = &recursive.mutex;
    EXPECT(pthread_mutex_lock(mutex) == 0 && pthread_mutex_lock(mutex) == 0);
    unsigned visits = recursive.visits;
    pthread_t visitor = spawn(visit_and_signal, &recursive);
    struct timespec soon = in_ms(CLOCK_REALTIME, 5);
    EXPECT(pthread_cond_timedwait(&visited, mutex, &soon) == ETIMEDOUT);
    EXPECT(recursive.visits == visits && mutex->__data.__count == 2);
    EXPECT(pthread_mutex_unlock(mutex) == 0 && pthread_mutex_unlock(mutex) == 0);
    pthread_join(visitor, NULL);
}

/* The child's thread has another ID, so it owns nothing, and must initialise such a mutex again. */
void trap_checked_fork(void)
{
    pthread_mutex_lock(&recursive.mutex);
    pthread_mutex_lock(&checking.mutex);
    pid_t child = fork();
    if (child == 0) {
        fail_as_stranger(&recursive.mutex);
        fail_as_stranger(&checking.mutex);
        pthread_mutexattr_t attributes;
        pthread_mutexattr_init(&attributes);
        pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
        pthread_mutex_init(&recursive.mutex, &attributes);
        EXPECT(pthread_mutex_lock(&recursive.mutex) == 0);
        lock_and_visit(&recursive);
        EXPECT(recursive.mutex.__data.__owner == gettid() && is_replaced(&recursive.mutex));
        _exit(0);
    }
    int status;
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
    EXPECT(pthread_mutex_unlock(&checking.mutex) == 0);
    EXPECT(pthread_mutex_unlock(&recursive.mutex) == 0);
}
