/* Condition variables over a replaced mutex. */
#include "tests/preload/traps.h"

#include <sched.h>
#include <signal.h>
#include <sys/mman.h>

static struct room room;
static pthread_cond_t turned[2] = {PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER};

/* One lost signal stops both for good. One of them signals only after it has unlocked. */
static void take_turns(unsigned number)
{
    static unsigned turn;
    static bool done;
    /* A fair lock alone can make them take turns. The second comes first, so that it must wait. */
    static atomic_bool has_come;
    while (number == 0 && !atomic_load(&has_come))
        sched_yield();
    for (bool last = false; !last;) {
        pthread_mutex_lock(&room.mutex);
        atomic_store(&has_come, true);
        while (turn % 2 != number)
            EXPECT(pthread_cond_wait(&turned[number], &room.mutex) == 0);
        visit(&room);
        last = done |= number == 0 && turn > 4 && !goes_on();
        turn++;
        if (number == 0)
            pthread_cond_signal(&turned[1]);
        pthread_mutex_unlock(&room.mutex);
        if (number == 1)
            pthread_cond_broadcast(&turned[0]);
    }
}

void trap_signals_are_not_lost(void)
{
    together(2, take_turns);
    EXPECT(is_replaced(&room.mutex));
}

static void *visit_once(void *unused)
{
    lock_and_visit(&room);
    return unused;
}

static bool has_passed(clockid_t clock, struct timespec deadline)
{
    struct timespec now = in_ms(clock, 0);
    return now.tv_sec != deadline.tv_sec ? now.tv_sec > deadline.tv_sec
                                         : now.tv_nsec >= deadline.tv_nsec;
}

void trap_condition_times(void)
{
    pthread_cond_t *plain = &turned[0], monotonic;
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&monotonic, &attributes);
    pthread_mutex_t *mutex = &room.mutex;
    pthread_mutex_lock(mutex);

    struct timespec soon = in_ms(CLOCK_REALTIME, 2), bad = {.tv_nsec = 1000000000};
    EXPECT(pthread_cond_timedwait(plain, mutex, &soon) == ETIMEDOUT);
    EXPECT(has_passed(CLOCK_REALTIME, soon) && try_elsewhere(mutex) == EBUSY);
    soon = in_ms(CLOCK_MONOTONIC, 2);
    EXPECT(pthread_cond_timedwait(&monotonic, mutex, &soon) == ETIMEDOUT);
    EXPECT(has_passed(CLOCK_MONOTONIC, soon));
    soon = in_ms(CLOCK_MONOTONIC, 2);
    EXPECT(pthread_cond_clockwait(plain, mutex, CLOCK_MONOTONIC, &soon) == ETIMEDOUT);
    EXPECT(has_passed(CLOCK_MONOTONIC, soon) && try_elsewhere(mutex) == EBUSY);

    /* A bad time is refused with the mutex held throughout, so the waiter gets no turn. */
    unsigned visits = room.visits;
    pthread_t waiter = spawn(visit_once, NULL);
    usleep(5000);
    EXPECT(pthread_cond_timedwait(plain, mutex, &bad) == EINVAL);
    EXPECT(pthread_cond_clockwait(plain, mutex, CLOCK_THREAD_CPUTIME_ID, &soon) == EINVAL);
    EXPECT(room.visits == visits);
    pthread_mutex_unlock(mutex);
    pthread_join(waiter, NULL);
}

static void *wait_until_visited(void *argument)
{
    struct room *own = argument;
    pthread_mutex_lock(&own->mutex);
    for (own->inside = 1; !own->visits;)
        EXPECT(pthread_cond_wait(&turned[0], &own->mutex) == 0);
    EXPECT(try_elsewhere(&own->mutex) == EBUSY && pthread_mutex_unlock(&own->mutex) == 0);
    return NULL;
}

void trap_destroy_while_waiting(void)
{
    struct room rooms[] = {{.mutex = PTHREAD_MUTEX_INITIALIZER},
                           {.mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP}};
    for (struct room *own = rooms; own < rooms + 2; own++) {
        pthread_t waiter = spawn(wait_until_visited, own);
        while (!own->inside || try_elsewhere(&own->mutex) != 0)
            usleep(100);
        EXPECT(pthread_mutex_destroy(&own->mutex) == EBUSY);
        pthread_mutex_lock(&own->mutex);
        own->visits = 1;
        pthread_mutex_unlock(&own->mutex);
        pthread_cond_signal(&turned[0]);
        pthread_join(waiter, NULL);
        EXPECT(pthread_mutex_destroy(&own->mutex) == 0);
    }
}

static pthread_cond_t *protected_condition;
static bool signals_elsewhere;

static void *signal_protected(void *unused)
{
    EXPECT(pthread_cond_signal(protected_condition) == 0);
    return unused;
}

static void unprotect_and_signal(int number)
{
    (void)number;
    mprotect(protected_condition, sizeof(pthread_cond_t), PROT_READ | PROT_WRITE);
    if (signals_elsewhere)
        pthread_join(spawn(signal_protected, NULL), NULL);
    else
        signal_protected(NULL);
}

/* A page fault runs the handler at glibc's first look at the condition. glibc still holds the mutex
 * then, so the signal comes too early. The library has released it, so the signal must count. */
void trap_signal_in_handler(void)
{
    sigaction(SIGSEGV, &(struct sigaction){.sa_handler = unprotect_and_signal}, NULL);
    for (int i = 0; i < 2; i++) {
        signals_elsewhere = i;
        protected_condition =
            mmap(NULL, sizeof(pthread_cond_t), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        struct timespec deadline = in_ms(CLOCK_REALTIME, is_native() ? 1 : 20000);
        pthread_mutex_lock(&room.mutex);
        int result = pthread_cond_timedwait(protected_condition, &room.mutex, &deadline);
        EXPECT(result == (is_native() ? ETIMEDOUT : 0) && try_elsewhere(&room.mutex) == EBUSY);
        EXPECT(pthread_cond_timedwait(protected_condition, &room.mutex, &(struct timespec){0}) ==
               ETIMEDOUT);
        pthread_mutex_unlock(&room.mutex);
    }
    signal(SIGSEGV, SIG_DFL);
}

static void unlock_on_cancellation(void *cleaned)
{
    EXPECT(pthread_mutex_trylock(&room.mutex) == EBUSY);
    visit(&room);
    *(bool *)cleaned = true;
    pthread_mutex_unlock(&room.mutex);
}

static void *wait_for_ever(void *cleaned)
{
    pthread_mutex_lock(&room.mutex);
    pthread_cleanup_push(unlock_on_cancellation, cleaned);
    while (pthread_cond_wait(&turned[0], &room.mutex) == 0)
        continue;
    pthread_cleanup_pop(false);
    return NULL;
}

/* The request comes while it waits for the mutex, which is no cancellation point. */
void trap_cancellation(void)
{
    for (int early = 0; early < 2; early++) {
        bool cleaned = false;
        if (early)
            pthread_mutex_lock(&room.mutex);
        pthread_t thread = spawn(wait_for_ever, &cleaned);
        usleep(3000);
        pthread_cancel(thread);
        usleep(3000);
        if (early)
            pthread_mutex_unlock(&room.mutex);
        void *result;
        pthread_join(thread, &result);
        EXPECT(result == PTHREAD_CANCELED && cleaned && try_elsewhere(&room.mutex) == 0);
        pthread_cond_signal(&turned[0]); /* would hang if the waiter had kept its guard */
    }
}
