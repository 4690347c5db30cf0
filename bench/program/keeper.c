#include "bench/program/keeper.h"

#include "bench/machine/clock.h"
#include "bench/process/subprocess.h"
#include "bench/program/descendants.h"
#include "bench/program/executable.h"
#include "bench/program/preloading.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#define CANNOT_RUN 127
#define PIPE_BYTES (1 << 20) /* so that a program seldom waits for the keeper */
#define KILLING_NS (30 * NS_PER_SECOND)

bool keeper_begin(struct keeper *keeper, int lifeline, struct error *error)
{
    sigset_t all, children;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    sigemptyset(&children);
    sigaddset(&children, SIGCHLD);
    setpgid(0, 0); /* so that it outlives a kill of the driver's whole group */
    *keeper = (struct keeper){.lifeline = lifeline,
                              .signals = signalfd(-1, &children, SFD_NONBLOCK | SFD_CLOEXEC)};
    for (enum role role = 0; role < ROLE_COUNT; role++)
        keeper->tasks[role].out.descriptor = keeper->tasks[role].err.descriptor = -1;
    return (keeper->signals >= 0 && prctl(PR_SET_CHILD_SUBREAPER, 1) == 0) ||
           FAIL(error, "cannot watch over a program: %s", strerror(errno));
}

static bool confine(const struct cpu_order *cpus)
{
    size_t size = CPU_ALLOC_SIZE(MAX_TOPOLOGY_CPUS);
    cpu_set_t *set = memory_new(1, size);
    for (unsigned i = 0; i < cpus->count; i++)
        CPU_SET_S(cpus->items[i], size, set);
    bool confined = cpus->count == 0 || sched_setaffinity(0, size, set) == 0;
    free(set);
    return confined;
}

static _Noreturn void become(const struct launch *launch, int out, int err)
{
    setsid();
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (launch->variables)
        preloading_apply(launch->variables);
    if (confine(&launch->cpus))
        execvp(launch->words[0], launch->words);
    dprintf(STDERR_FILENO, "cannot run %s: %s\n", launch->words[0], strerror(errno));
    _exit(CANNOT_RUN);
}

/* Returns the end to write to, or -1. */
static int open_stream(struct stream *stream, const regex_t *pattern)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
    *stream = (struct stream){.descriptor = ends[0], .pattern = pattern, .digest = 1};
    return ends[1];
}

bool keeper_start(struct keeper *keeper, enum role role, const struct launch *launch,
                  struct error *error)
{
    struct task *task = &keeper->tasks[role];
    int out = open_stream(&task->out, launch->pattern);
    int err = open_stream(&task->err, launch->pattern);
    task->out.wants_digest = launch->wants_digest;
    task->start_ns = clock_now_ns();
    pid_t id = out >= 0 && err >= 0 ? subprocess_start(SUBPROCESS_TIED) : -1;
    if (id == 0)
        become(launch, out, err);
    if (id < 0)
        return FAIL(error, "cannot start a process: %s", strerror(errno));
    task->id = id;
    close(out);
    close(err);
    return true;
}

static void add_usage(struct usage *usage, const struct rusage *used)
{
    usage->cpu_seconds += cpu_seconds_in(used);
    usage->voluntary_switches += (double)used->ru_nvcsw;
    usage->involuntary_switches += (double)used->ru_nivcsw;
    usage->peak_bytes = fmax(usage->peak_bytes, 1024 * (double)used->ru_maxrss);
}

/* Reaps children, and sets `*task_ended` if a task was among them. False if no child is left. */
static bool reap(struct keeper *keeper, bool *task_ended)
{
    struct signalfd_siginfo signal;
    while (read(keeper->signals, &signal, sizeof signal) > 0)
        continue;
    for (uint64_t now_ns = clock_now_ns();;) {
        siginfo_t ended = {0};
        if (waitid(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) != 0)
            return false;
        if (ended.si_pid == 0)
            return true;
        pid_t session = getsid(ended.si_pid);
        struct rusage used = {0};
        int status = 0;
        wait4(ended.si_pid, &status, 0, &used);
        if (session != keeper->tasks[ROLE_PREPARE].id && session != keeper->tasks[ROLE_CLIENT].id)
            add_usage(&keeper->usage, &used);
        for (struct task *task = keeper->tasks; task < keeper->tasks + ROLE_COUNT; task++) {
            if (task->id == ended.si_pid && !task->has_ended) {
                task->has_ended = *task_ended = true;
                task->wait_status = status;
                task->end_ns = now_ns;
            }
        }
    }
}

static struct stream *stream_at(struct keeper *keeper, size_t index)
{
    return index % 2 ? &keeper->tasks[index / 2].err : &keeper->tasks[index / 2].out;
}

/* Sleeps until something happens, and takes any output. False at `until_ns`. */
static bool watch(struct keeper *keeper, uint64_t until_ns)
{
    enum { STREAMS = 2 * ROLE_COUNT, LIFELINE = STREAMS, SIGNALS, WATCHED };
    uint64_t now_ns = clock_now_ns();
    if (now_ns >= until_ns)
        return false;
    struct pollfd watched[WATCHED] = {
        [LIFELINE] = {keeper->lifeline, POLLIN, 0}, [SIGNALS] = {keeper->signals, POLLIN, 0}};
    for (size_t i = 0; i < STREAMS; i++)
        watched[i] = (struct pollfd){stream_at(keeper, i)->descriptor, POLLIN, 0};
    poll(watched, WATCHED, (int)fmin(60000, ceil((double)(until_ns - now_ns) / 1e6)));
    if (watched[LIFELINE].revents) {
        keeper_end(keeper);
        _exit(0);
    }
    for (size_t i = 0; i < STREAMS; i++)
        if (watched[i].revents)
            stream_read(stream_at(keeper, i));
    return true;
}

bool keeper_wait(struct keeper *keeper, uint64_t until_ns)
{
    bool task_ended = false;
    while (!task_ended && watch(keeper, until_ns))
        reap(keeper, &task_ended);
    return task_ended;
}

bool keeper_linger(struct keeper *keeper, uint64_t until_ns)
{
    bool task_ended = false;
    while (reap(keeper, &task_ended))
        if (!watch(keeper, until_ns))
            return true;
    return false;
}

void keeper_terminate(struct keeper *keeper, uint64_t until_ns)
{
    descendants_signal(SIGTERM);
    keeper_linger(keeper, until_ns);
}

void keeper_end(struct keeper *keeper)
{
    bool task_ended = false;
    uint64_t until_ns = clock_now_ns() + KILLING_NS;
    /* A group dies at once, however fast it forks. Its number is safe only until it is reaped. */
    for (const struct task *task = keeper->tasks; task < keeper->tasks + ROLE_COUNT; task++)
        if (task->id && !task->has_ended)
            kill(-task->id, SIGKILL);
    while (reap(keeper, &task_ended) && descendants_signal(SIGKILL) && clock_now_ns() < until_ns)
        poll(&(struct pollfd){keeper->signals, POLLIN, 0}, 1, 10);
    for (size_t i = 0; i < (size_t)2 * ROLE_COUNT; i++)
        stream_finish(stream_at(keeper, i));
}
