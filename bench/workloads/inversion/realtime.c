#include "bench/workloads/inversion/realtime.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stddef.h>
#include <sys/resource.h>
#include <sys/time.h>

int realtime_set_priority(int priority)
{
    struct sched_param parameter = {.sched_priority = priority};
    return sched_setscheduler(0, priority > 0 ? SCHED_FIFO : SCHED_OTHER, &parameter) ? errno : 0;
}

bool realtime_is_allowed(int priority)
{
    int policy = sched_getscheduler(0);
    struct sched_param parameter;
    if (policy < 0 || sched_getparam(0, &parameter) != 0 || realtime_set_priority(priority) != 0)
        return false;
    sched_setscheduler(0, policy, &parameter);
    return true;
}

/* Whatever the process has inherited. SIGKILL would need none of this, but says nothing about the
 * cause. */
static void make_fatal(int number)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, number);
    signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
}

static int limit_bursts(uint64_t us)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_RTTIME, &limit) != 0)
        return errno;
    if (limit.rlim_cur > us)
        limit.rlim_cur = us;
    make_fatal(SIGXCPU);
    return setrlimit(RLIMIT_RTTIME, &limit) ? errno : 0;
}

static int limit_lifetime(uint64_t us)
{
    struct itimerval when = {.it_value = {(time_t)(us / 1000000), (suseconds_t)(us % 1000000)}};
    make_fatal(SIGALRM);
    return setitimer(ITIMER_REAL, &when, NULL) ? errno : 0;
}

int realtime_limit_process(uint64_t lifetime_ns, uint64_t burst_ns)
{
    int error = limit_bursts(burst_ns / 1000);
    return error ? error : limit_lifetime(lifetime_ns / 1000);
}
