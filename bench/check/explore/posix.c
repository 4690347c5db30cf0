/* Stand-ins for the C library's mutexes, conditions, semaphores and other locks. Taking one is an
 * acquire and giving it back is a release, as in glibc on Arm. They order nothing more, since a
 * full fence would hide the faults of the lock around them. */
#include "bench/check/explore/imports.h"
#include "bench/check/explore/machine.h"
#include "bench/check/explore/trace.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <string.h>
#include <threads.h>

#define WRITER UINT32_MAX /* in a reader-writer lock, which otherwise counts its readers */
#define NO_WAIT 0         /* as a deadline */

/* The stand-in keeps its state where neither glibc nor musl keeps a mutex's kind. */
union mutex {
    pthread_mutex_t real;
    struct {
        int kind_in_musl;
        uint32_t holder; /* its number + 1 */
        uint32_t depth;  /* beyond the first */
    } state;
};

/* Starts each function that a lock calls. */
#define BEGIN() (machine.running->caller = CALLER)

/* Other threads may run first. Returns the value read. */
static uint32_t touch(const uint32_t *word, enum operation operation, uint32_t expected,
                      uint32_t operand, memory_order order)
{
    return (uint32_t)machine.model->atomic(&(struct access){.address = (uintptr_t)word,
                                                            .caller = machine.running->caller,
                                                            .size = sizeof *word,
                                                            .operation = operation,
                                                            .order = order,
                                                            .expected = expected,
                                                            .operand = operand,
                                                            .in_library = true});
}

static uint32_t look(const uint32_t *word)
{
    return touch(word, OP_LOAD, 0, 0, memory_order_relaxed);
}

static bool replace(uint32_t *word, uint32_t expected, uint32_t value)
{
    return touch(word, OP_CAS, expected, value, memory_order_acquire) == expected;
}

static void *overwrite(void *object, size_t size)
{
    machine.model->plain((uintptr_t)object, size, true, machine.running->caller);
    return memset(object, 0, size);
}

static void tell(const char *what, const void *object)
{
    trace_add("%s %s", what, trace_place((uintptr_t)object).text);
}

/* Returns 0, or why the sleep ended or never began. It may end for no reason. */
static int await(const void *object, uint64_t deadline)
{
    if (deadline == NO_WAIT) {
        trace_repeat("fails to take %s", trace_place((uintptr_t)object).text);
        return EBUSY;
    }
    struct thread *thread = machine.running;
    trace_repeat("sleeps on %s", trace_place((uintptr_t)object).text);
    thread->sleep = (struct sleep){(uintptr_t)object, UINT32_MAX, deadline, .interruptible = true};
    thread->state = THREAD_ASLEEP;
    machine.model->block();
    return thread->sleep.error;
}

static void wake(const void *object, int most)
{
    kernel_wake((uintptr_t)object, most, UINT32_MAX);
}

static uint64_t deadline_of(const struct timespec *time)
{
    uint64_t deadline = kernel_nanoseconds(time);
    return deadline == NO_WAIT ? NO_WAIT + 1 : deadline;
}

/* Changes `word` from 0 to `value`. Returns 0 or an errno value. */
static int seize(const void *object, uint32_t *word, uint32_t value, uint64_t deadline)
{
    while (!replace(word, 0, value)) {
        int error = await(object, deadline);
        if (error && error != EINTR)
            return error;
    }
    tell("locks", object);
    return 0;
}

static int vacate(const void *object, uint32_t *word)
{
    touch(word, OP_EXCHANGE, 0, 0, memory_order_release);
    tell("unlocks", object);
    wake(object, INT_MAX);
    return 0;
}

/* Mutexes */

static int kind_of(const union mutex *mutex)
{
#ifdef __GLIBC__
    return mutex->real.__data.__kind & 3;
#else
    return mutex->state.kind_in_musl & 3;
#endif
}

static bool is_mine(const union mutex *mutex)
{
    return mutex->state.holder == machine.running->number + 1;
}

static int deepen(union mutex *mutex, uint32_t by)
{
    uint32_t depth = mutex->state.depth + by;
    *(uint32_t *)overwrite(&mutex->state.depth, sizeof depth) = depth;
    return 0;
}

static int take_mutex(union mutex *mutex, uint64_t deadline)
{
    if (is_mine(mutex) && kind_of(mutex) == PTHREAD_MUTEX_RECURSIVE)
        return deepen(mutex, 1);
    if (is_mine(mutex) && kind_of(mutex) == PTHREAD_MUTEX_ERRORCHECK && deadline != NO_WAIT)
        return EDEADLK;
    return seize(mutex, &mutex->state.holder, machine.running->number + 1, deadline);
}

static int give_mutex(union mutex *mutex)
{
    int kind = kind_of(mutex);
    if (!is_mine(mutex) && (kind == PTHREAD_MUTEX_RECURSIVE || kind == PTHREAD_MUTEX_ERRORCHECK))
        return EPERM;
    return mutex->state.depth ? deepen(mutex, -1U) : vacate(mutex, &mutex->state.holder);
}

static int init_mutex(union mutex *mutex, const pthread_mutexattr_t *attributes)
{
    BEGIN();
    return pthread_mutex_init(overwrite(mutex, sizeof *mutex), attributes);
}

static int init_c11_mutex(mtx_t *mutex, int kind)
{
    BEGIN();
    return mtx_init(overwrite(mutex, sizeof *mutex), kind);
}

static int unlock_mutex(union mutex *mutex)
{
    BEGIN();
    return give_mutex(mutex);
}

/* Conditions have no state, and are touched only so that a use after destroying shows. */

/* No other thread runs between giving the mutex back and falling asleep. */
static int wait_for_signal(uint32_t *condition, union mutex *mutex, uint64_t deadline)
{
    look(condition);
    int error = give_mutex(mutex);
    if (error)
        return error;
    error = await(condition, deadline);
    take_mutex(mutex, FOREVER);
    return error == ETIMEDOUT ? error : 0;
}

static int notify(uint32_t *condition, int most)
{
    look(condition);
    tell(most == 1 ? "signals" : "broadcasts on", condition);
    wake(condition, most);
    return 0;
}

static int signal_one(uint32_t *condition)
{
    BEGIN();
    return notify(condition, 1);
}

static int signal_all(uint32_t *condition)
{
    BEGIN();
    return notify(condition, INT_MAX);
}

/* std::condition_variable::wait gets a std::unique_lock, which starts with its mutex's address. */
static void wait_in_cxx(uint32_t *condition, union mutex *const *guard)
{
    BEGIN();
    wait_for_signal(condition, *guard, FOREVER);
}

/* Semaphores, reader-writer locks and spin locks are their first word. */

static int reset(uint32_t *word)
{
    BEGIN();
    overwrite(word, sizeof *word);
    return 0;
}

static int destroy_mutex(union mutex *mutex)
{
    BEGIN();
    overwrite(&mutex->state.holder, sizeof mutex->state.holder);
    return 0;
}

static int init_semaphore(uint32_t *count, int is_shared, unsigned value)
{
    (void)is_shared;
    BEGIN();
    *(uint32_t *)overwrite(count, sizeof *count) = value;
    return 0;
}

static int take_permit(uint32_t *count, uint64_t deadline)
{
    for (;;) {
        uint32_t seen = look(count);
        if (seen && replace(count, seen, seen - 1))
            break;
        int error = seen ? 0 : await(count, deadline);
        if (error) {
            machine.running->error_number = error == EBUSY ? EAGAIN : error;
            return -1;
        }
    }
    tell("takes a permit from", count);
    return 0;
}

static int post(uint32_t *count)
{
    BEGIN();
    touch(count, OP_ADD, 0, 1, memory_order_release);
    tell("posts", count);
    wake(count, INT_MAX);
    return 0;
}

static int count_permits(const uint32_t *count, int *value)
{
    BEGIN();
    int seen = (int)look(count);
    *(int *)overwrite(value, sizeof *value) = seen;
    return 0;
}

static int take_to_read(uint32_t *word, uint64_t deadline)
{
    for (;;) {
        uint32_t seen = look(word);
        if (seen != WRITER && replace(word, seen, seen + 1))
            break;
        int error = seen == WRITER ? await(word, deadline) : 0;
        if (error && error != EINTR)
            return error;
    }
    tell("read-locks", word);
    return 0;
}

static int take_to_write(uint32_t *word, uint64_t deadline)
{
    return seize(word, word, WRITER, deadline);
}

static int unlock_word(uint32_t *word)
{
    BEGIN();
    if (*word == WRITER)
        return vacate(word, word);
    touch(word, OP_SUB, 0, 1, memory_order_release);
    tell("unlocks", word);
    wake(word, INT_MAX);
    return 0;
}

/* The ways to wait. `take` has the parameters in the brackets, and then a deadline. */

static int as_posix(int result)
{
    return result;
}

static int as_c11(int error)
{
    return !error               ? thrd_success
           : error == EBUSY     ? thrd_busy
           : error == ETIMEDOUT ? thrd_timedout
                                : thrd_error;
}

#define WAY(name, convert, call, ...)                                                              \
    static int name(__VA_ARGS__)                                                                   \
    {                                                                                              \
        BEGIN();                                                                                   \
        return convert(call);                                                                      \
    }
#define TIME const struct timespec *time
#define CLOCK __attribute__((unused)) clockid_t clock

#define WAYS(take, parameter)                                                                      \
    WAY(take##_surely, as_posix, take(it, FOREVER), parameter)                                     \
    WAY(take##_if_free, as_posix, take(it, NO_WAIT), parameter)                                    \
    WAY(take##_in_time, as_posix, take(it, deadline_of(time)), parameter, TIME)                    \
    WAY(take##_by_clock, as_posix, take(it, deadline_of(time)), parameter, CLOCK, TIME)
#define WAY_IMPORTS(prefix, verb, take)                                                            \
    IMPORT(prefix verb, take##_surely), IMPORT(prefix "try" verb, take##_if_free),                 \
        IMPORT(prefix "timed" verb, take##_in_time), IMPORT(prefix "clock" verb, take##_by_clock)

WAYS(take_mutex, union mutex *it)
WAYS(take_permit, uint32_t *it)
WAYS(take_to_read, uint32_t *it)
WAYS(take_to_write, uint32_t *it)
WAY(try_c11_mutex, as_c11, take_mutex(it, NO_WAIT), union mutex *it)
WAY(time_c11_mutex, as_c11, take_mutex(it, deadline_of(time)), union mutex *it, TIME)

#define CONDITION uint32_t *it, union mutex *mutex
WAY(wait_surely, as_posix, wait_for_signal(it, mutex, FOREVER), CONDITION)
WAY(wait_in_time, as_posix, wait_for_signal(it, mutex, deadline_of(time)), CONDITION, TIME)
WAY(wait_by_clock, as_posix, wait_for_signal(it, mutex, deadline_of(time)), CONDITION, CLOCK, TIME)
WAY(wait_in_c11, as_c11, wait_for_signal(it, mutex, deadline_of(time)), CONDITION, TIME)

const struct import posix_imports[] = {
    IMPORT("pthread_mutex_init", init_mutex),
    IMPORT("pthread_mutex_destroy", destroy_mutex),
    WAY_IMPORTS("pthread_mutex_", "lock", take_mutex),
    IMPORT("pthread_mutex_unlock", unlock_mutex),

    IMPORT("pthread_cond_init", reset),
    IMPORT("pthread_cond_destroy", reset),
    IMPORT("pthread_cond_wait", wait_surely),
    IMPORT("pthread_cond_timedwait", wait_in_time),
    IMPORT("pthread_cond_clockwait", wait_by_clock),
    IMPORT("pthread_cond_signal", signal_one),
    IMPORT("pthread_cond_broadcast", signal_all),

    IMPORT("sem_init", init_semaphore),
    IMPORT("sem_destroy", reset),
    WAY_IMPORTS("sem_", "wait", take_permit),
    IMPORT("sem_post", post),
    IMPORT("sem_getvalue", count_permits),

    IMPORT("pthread_rwlock_init", reset),
    IMPORT("pthread_rwlock_destroy", reset),
    WAY_IMPORTS("pthread_rwlock_", "rdlock", take_to_read),
    WAY_IMPORTS("pthread_rwlock_", "wrlock", take_to_write),
    IMPORT("pthread_rwlock_unlock", unlock_word),

    IMPORT("pthread_spin_init", reset),
    IMPORT("pthread_spin_destroy", reset),
    IMPORT("pthread_spin_lock", take_to_write_surely),
    IMPORT("pthread_spin_trylock", take_to_write_if_free),
    IMPORT("pthread_spin_unlock", unlock_word),

    IMPORT("mtx_init", init_c11_mutex),
    IMPORT("mtx_destroy", destroy_mutex),
    IMPORT("mtx_lock", take_mutex_surely),
    IMPORT("mtx_trylock", try_c11_mutex),
    IMPORT("mtx_timedlock", time_c11_mutex),
    IMPORT("mtx_unlock", unlock_mutex),
    IMPORT("cnd_init", reset),
    IMPORT("cnd_destroy", reset),
    IMPORT("cnd_wait", wait_surely),
    IMPORT("cnd_timedwait", wait_in_c11),
    IMPORT("cnd_signal", signal_one),
    IMPORT("cnd_broadcast", signal_all),

    /* std::condition_variable in libstdc++. */
    IMPORT("_ZNSt18condition_variable[CD][12]Ev", reset),
    IMPORT("_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE", wait_in_cxx),
    IMPORT("_ZNSt18condition_variable10notify_oneEv", signal_one),
    IMPORT("_ZNSt18condition_variable10notify_allEv", signal_all),

    {"pthread_mutexattr_*", NULL},
    {"pthread_condattr_*", NULL},
    {"pthread_rwlockattr_*", NULL},
    {0}};
