#include "bench/preload/clocks.h"

#define SECOND_NS 1000000000
#define FARTHEST_SECONDS (INT64_C(1) << 40) /* as good as never, and no sum overflows */

/* Puts the same moment on another clock. False if the clock or the time is not valid. */
static bool convert(clockid_t from, const struct timespec *time, clockid_t to,
                    struct timespec *same)
{
    struct patience patience = {WAIT_UNTIL_ON_CLOCK, from, time};
    if (!patience_has_valid_clock(&patience) || !patience_has_valid_deadline(&patience))
        return false;
    *same = *time;
    if (from == to || time->tv_sec < 0 || time->tv_sec > FARTHEST_SECONDS)
        return true;
    struct timespec here, there; /* read in this order, so that the wait never ends early */
    clock_gettime(from, &here);
    clock_gettime(to, &there);
    long ns = time->tv_nsec + there.tv_nsec - here.tv_nsec + SECOND_NS;
    *same = (struct timespec){time->tv_sec + there.tv_sec - here.tv_sec - 1 + ns / SECOND_NS,
                              ns % SECOND_NS};
    return true;
}

#define STAND_IN(name, timed_name, pointer)                                                        \
    static int name(pointer lock, clockid_t clock, const struct timespec *deadline)                \
    {                                                                                              \
        struct timespec same;                                                                      \
        return convert(clock, deadline, CLOCK_REALTIME, &same) ? glibc()->timed_name(lock, &same)  \
                                                               : EINVAL;                           \
    }

STAND_IN(mutex_clocklock, mutex_timedlock, pthread_mutex_t *)
STAND_IN(rwlock_clockrdlock, rwlock_timedrdlock, pthread_rwlock_t *)
STAND_IN(rwlock_clockwrlock, rwlock_timedwrlock, pthread_rwlock_t *)

/* A condition variable has a clock of its own, which glibc keeps in one bit. */
static int cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                          const struct timespec *deadline)
{
    enum { IS_MONOTONIC = 2 };
    unsigned flags = __atomic_load_n(&condition->__data.__wrefs, __ATOMIC_RELAXED);
    struct timespec same;
    return convert(clock, deadline, flags & IS_MONOTONIC ? CLOCK_MONOTONIC : CLOCK_REALTIME, &same)
               ? glibc()->cond_timedwait(condition, mutex, &same)
               : EINVAL;
}

void clocks_fill_in(struct glibc *functions)
{
    if (functions->cond_clockwait) /* glibc gained all four at once */
        return;
    functions->cond_clockwait = cond_clockwait;
    functions->mutex_clocklock = mutex_clocklock;
    functions->rwlock_clockrdlock = rwlock_clockrdlock;
    functions->rwlock_clockwrlock = rwlock_clockwrlock;
}
