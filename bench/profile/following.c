#include "bench/profile/following.h"

#include "bench/base/memory.h"
#include "bench/machine/clock.h"

#include <errno.h>
#include <sys/wait.h>

#define UNSAMPLED_LOOK_NS (10 * NS_PER_MS)
/* For descendants that outlive the program. */
#define LONGEST_IDLE_NS NS_PER_SECOND
#define LONGEST_STAY_NS (10 * NS_PER_SECOND)
/* For threads that are still traced at the end: how long they get to finish a transfer, and then to
 * stop. One that never does is let go by the kernel when this process ends. */
#define PATIENCE_NS NS_PER_SECOND

void following_block_signals(sigset_t *awaited, sigset_t *inherited)
{
    static const int numbers[] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP};
    sigemptyset(awaited);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        sigaddset(awaited, numbers[i]);
    sigprocmask(SIG_BLOCK, awaited, inherited);
}

/* A tracer hears of stops whether it asks for them or not. Returns whether any child is left. */
static bool reap(struct following *following)
{
    for (;;) {
        siginfo_t report = {0};
        if (waitid(P_ALL, 0, &report, WEXITED | WNOHANG | WNOWAIT | __WALL) != 0)
            return false;
        if (!report.si_pid)
            return true;
        if (report.si_code == CLD_TRAPPED) {
            sampler_take_stop(following->sampler, report.si_pid, report.si_status);
            continue;
        }
        if (following->sampler)
            sampler_take_end(following->sampler, report.si_pid);
        int status = 0;
        waitpid(report.si_pid, &status, __WALL);
        if (report.si_pid == following->process && following->is_child) {
            following->has_ended = true;
            following->status = status;
        }
    }
}

static int await_signal(const sigset_t *signals, uint64_t until_ns, siginfo_t *cause)
{
    uint64_t now = clock_now_ns(), left = until_ns > now ? until_ns - now : 0;
    return sigtimedwait(
        signals, cause,
        &(struct timespec){(time_t)(left / NS_PER_SECOND), (long)(left % NS_PER_SECOND)});
}

static void release_threads(struct following *following)
{
    sigset_t reports;
    sigemptyset(&reports);
    sigaddset(&reports, SIGCHLD);
    for (int turn = 0; following->sampler && turn < 2; turn++) {
        uint64_t limit = clock_now_ns() + PATIENCE_NS;
        for (reap(following); following->sampler->traced_count && clock_now_ns() < limit;
             reap(following))
            await_signal(&reports, limit, NULL);
        sampler_hurry(following->sampler);
    }
}

static void suspend(struct following *following)
{
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    release_threads(following);
    raise(SIGTSTP);
    sigprocmask(SIG_UNBLOCK, &stop, NULL);
    sigprocmask(SIG_BLOCK, &stop, NULL);
}

/* A terminal sends its signals to a child too. Those from elsewhere are passed on. */
static void take_signal(struct following *following, int number, const siginfo_t *cause)
{
    if (number == SIGTSTP)
        suspend(following);
    if (number <= 0 || number == SIGCHLD || number == SIGTSTP)
        return;
    following->interruption = number;
    if (following->is_child && !following->has_ended && cause->si_code != SI_KERNEL &&
        cause->si_pid != following->process)
        kill(following->process, number);
}

static bool is_over(struct following *following, bool has_children, uint64_t stay_until_ns)
{
    const struct sampler *sampler = following->sampler;
    if (!following->is_child) {
        following->has_ended = sampler ? sampler->family.thread_count == 0
                                       : kill(following->process, 0) != 0 && errno == ESRCH;
        return following->has_ended || following->interruption;
    }
    return following->has_ended &&
           (!has_children || following->interruption || clock_now_ns() > stay_until_ns);
}

void follow(struct following *following, uint64_t end_ns)
{
    struct sampler *sampler = following->sampler;
    uint64_t next_ns = clock_now_ns() + NS_PER_MS, alive_ns = clock_now_ns();
    for (;;) {
        bool has_children = reap(following);
        uint64_t now = clock_now_ns();
        alive_ns = following->has_ended ? alive_ns : now;
        uint64_t busy_ns = sampler && sampler->busy_ns > alive_ns ? sampler->busy_ns : alive_ns;
        uint64_t stay_ns = busy_ns + LONGEST_IDLE_NS < alive_ns + LONGEST_STAY_NS
                               ? busy_ns + LONGEST_IDLE_NS
                               : alive_ns + LONGEST_STAY_NS;
        if (is_over(following, has_children, end_ns ? end_ns : stay_ns) ||
            (end_ns && now >= end_ns))
            break;
        if (now >= next_ns) {
            next_ns = sampler ? sampler_round(sampler) : now + UNSAMPLED_LOOK_NS;
            if (following->after_round)
                following->after_round(following);
        }
        siginfo_t cause;
        int number = await_signal(&following->awaited,
                                  end_ns && end_ns < next_ns ? end_ns : next_ns, &cause);
        take_signal(following, number, &cause);
    }
    release_threads(following);
    siginfo_t cause;
    for (int number; (number = await_signal(&following->awaited, 0, &cause)) > 0;)
        take_signal(following, number, &cause);
}
