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

void tripwire_open(struct tripwire *tripwire, struct probe *probe)
{
    struct sigaction action = {.sa_handler = stumble}; /* without SA_RESTART */
    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, SIGUSR1);
    sigaction(SIGUSR1, &action, NULL);
    pthread_sigmask(SIG_UNBLOCK, &action.sa_mask, NULL);

    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGUSR1};
    event.sigev_notify_thread_id = glance_own_id();
    if (timer_create(CLOCK_MONOTONIC, &event, &tripwire->timer) != 0)
        probe_conclude(probe, CHECK_UNABLE, "cannot make a timer: %s", strerror(errno));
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
    timer_delete(tripwire->timer);
}
