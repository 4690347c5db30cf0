#include "bench/check/tripwire.h"

#include "bench/check/observe.h"
#include "bench/process/glance.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

#ifndef sigev_notify_thread_id
#define sigev_notify_thread_id _sigev_un._tid /* glibc lacks the name that Linux documents */
#endif

/* Odd while the thread's tripwire is set. */
static _Thread_local volatile sig_atomic_t changes;

static void stumble(int signal)
{
    (void)signal;
    int saved = errno;
    changes = (changes + 1) % 16;
    /* A yield does nothing for a thread that has a CPU to itself. */
    if (changes == 0)
        observe_nap(20 * MICROSECOND);
    else
        sched_yield();
    errno = saved;
}

/* A thread that has hardly run this many times in a row does not spin, and is left in peace. */
#define IDLE_TRIPS 3
#define SPIN_NS (100 * MICROSECOND)

static _Thread_local struct {
    timer_t timer;
    uint64_t cpu_ns; /* when the timer was set */
    unsigned idle_trips;
} hobble;

static void set_hobble(void)
{
    hobble.cpu_ns = observe_clock(CLOCK_THREAD_CPUTIME_ID);
    timer_settime(hobble.timer, 0, &(struct itimerspec){.it_value.tv_nsec = SPIN_NS}, NULL);
}

static void yield_if_spinning(int signal)
{
    (void)signal;
    int saved = errno;
    bool spins = observe_clock(CLOCK_THREAD_CPUTIME_ID) - hobble.cpu_ns > SPIN_NS / 2;
    hobble.idle_trips = spins ? 0 : hobble.idle_trips + 1;
    if (spins)
        sched_yield();
    if (hobble.idle_trips < IDLE_TRIPS)
        set_hobble();
    errno = saved;
}

static bool open_with(struct tripwire *tripwire, int signal, struct sigaction action)
{
    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, signal);
    sigaction(signal, &action, NULL);
    pthread_sigmask(SIG_UNBLOCK, &action.sa_mask, NULL);

    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = signal};
    event.sigev_notify_thread_id = glance_own_id();
    tripwire->is_open = timer_create(CLOCK_MONOTONIC, &event, &tripwire->timer) == 0;
    return tripwire->is_open;
}

void tripwire_open(struct tripwire *tripwire, struct probe *probe)
{
    /* Without SA_RESTART. */
    if (!open_with(tripwire, SIGUSR1, (struct sigaction){.sa_handler = stumble}))
        probe_conclude(probe, CHECK_UNABLE, "cannot make a timer: %s", strerror(errno));
}

void tripwire_hobble(struct tripwire *tripwire)
{
    if (!open_with(tripwire, SIGUSR2,
                   (struct sigaction){.sa_handler = yield_if_spinning, .sa_flags = SA_RESTART}))
        return;
    hobble.timer = tripwire->timer;
    set_hobble();
}

void tripwire_set(struct tripwire *tripwire, uint64_t nanoseconds)
{
    if (changes % 2)
        return;
    changes++;
    timer_settime(tripwire->timer, 0, &(struct itimerspec){.it_value.tv_nsec = (long)nanoseconds},
                  NULL);
}

void tripwire_close(struct tripwire *tripwire)
{
    if (tripwire->is_open)
        timer_delete(tripwire->timer);
}
