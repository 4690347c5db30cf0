#include "bench/program/execution.h"

#include "bench/machine/clock.h"
#include "bench/process/subprocess.h"
#include "bench/program/descendants.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* The client starts after this long even if the server is not seen to listen. */
#define LISTENING_NS (2 * NS_PER_SECOND)
#define LOOK_NS (5 * NS_PER_MS)
/* How long what a program leaves behind is watched, and how little a mere launcher takes. */
#define LINGERING_NS (100 * NS_PER_MS)
#define LAUNCHER_NS (100 * NS_PER_MS)
#define LEAST_WORK_SECONDS 0.02
#define STOPPING_NS (5 * NS_PER_SECOND)

static const char *const role_names[ROLE_COUNT] = {"--prepare", "the program", "the client"};

struct course {
    const struct execution_order *order;
    struct keeper keeper;
    struct execution *execution;
    uint64_t until_ns;
    enum role shown; /* whose output counts */
};

static bool start(struct course *course, enum role role, const struct launch *launch)
{
    if (keeper_start(&course->keeper, role, launch, &course->execution->reason))
        return true;
    course->execution->end = EXECUTION_UNABLE;
    return false;
}

static bool start_shell(struct course *course, enum role role, char *command, struct launch launch)
{
    char shell[] = "/bin/sh", flag[] = "-c";
    launch.words = (char *const[]){shell, flag, command, NULL};
    return start(course, role, &launch);
}

/* A task is well while it runs or after it exits with 0, since a server may leave a daemon. */
static bool is_well(struct course *course, enum role role, const char *when)
{
    const struct task *task = &course->keeper.tasks[role];
    int status = task->wait_status;
    if (!task->has_ended || status == 0)
        return true;
    error_set(&course->execution->reason, "%s %s%s", role_names[role],
              subprocess_describe(status).text, when);
    course->execution->end = EXECUTION_FAILED;
    course->shown = role;
    return false;
}

/* Waits for something to end, or until `until_ns`. False once the time is up or a server fails. */
static bool go_on(struct course *course, uint64_t until_ns)
{
    keeper_wait(&course->keeper, until_ns < course->until_ns ? until_ns : course->until_ns);
    if (course->order->client && !is_well(course, ROLE_PROGRAM, " before its client was done"))
        return false;
    if (clock_now_ns() < course->until_ns)
        return true;
    course->execution->end = EXECUTION_TOO_LONG;
    return false;
}

static bool await(struct course *course, enum role role)
{
    course->shown = role;
    while (!course->keeper.tasks[role].has_ended)
        if (!go_on(course, UINT64_MAX))
            return false;
    return is_well(course, role, "");
}

static bool await_listening(struct course *course)
{
    uint64_t until_ns = clock_now_ns() + LISTENING_NS;
    while (clock_now_ns() < until_ns && !descendants_listen(course->keeper.tasks[ROLE_PREPARE].id))
        if (!go_on(course, clock_now_ns() + LOOK_NS))
            return false;
    return true;
}

/* Servers answer SIGTERM with all kinds of status, but a crash is a crash. */
static void stop_server(struct course *course)
{
    const struct task *server = &course->keeper.tasks[ROLE_PROGRAM];
    keeper_terminate(&course->keeper, clock_now_ns() + STOPPING_NS);
    if (WIFSIGNALED(server->wait_status) && WTERMSIG(server->wait_status) != SIGTERM)
        is_well(course, ROLE_PROGRAM, " as it was being stopped");
}

/* A program that has done its work may leave a helper behind. It has detached if what it left uses
 * more CPU time than it did itself, or lives on after it ran for only a moment. */
static bool has_detached(struct course *course)
{
    struct keeper *keeper = &course->keeper;
    const struct task *program = &keeper->tasks[ROLE_PROGRAM];
    struct usage own = keeper->usage;
    bool lives_on = keeper_linger(keeper, clock_now_ns() + LINGERING_NS);
    keeper_end(keeper);
    double left_seconds = keeper->usage.cpu_seconds - own.cpu_seconds;
    return left_seconds > fmax(own.cpu_seconds, LEAST_WORK_SECONDS) ||
           (lives_on && program->end_ns - program->start_ns < LAUNCHER_NS &&
            own.cpu_seconds < LEAST_WORK_SECONDS);
}

static void conduct(struct course *course)
{
    const struct execution_order *order = course->order;
    if (order->prepare && !(start_shell(course, ROLE_PREPARE, order->prepare, (struct launch){0}) &&
                            await(course, ROLE_PREPARE)))
        return;
    struct launch program = order->program, client = {0};
    if (order->client) {
        client = (struct launch){.pattern = program.pattern, .wants_digest = program.wants_digest};
        program.pattern = NULL;
        program.wants_digest = false;
    }
    course->shown = ROLE_PROGRAM;
    if (order->limit_ns)
        course->until_ns = clock_now_ns() + order->limit_ns;
    bool was_alone = !order->prepare || !descendants_signal(0);
    if (!start(course, ROLE_PROGRAM, &program))
        return;
    if (!order->client && await(course, ROLE_PROGRAM) && was_alone)
        course->execution->detached = has_detached(course);
    else if (order->client && await_listening(course) &&
             start_shell(course, ROLE_CLIENT, order->client, client) && await(course, ROLE_CLIENT))
        stop_server(course);
}

static void report(const struct course *course)
{
    struct execution *execution = course->execution;
    const struct task *task = &course->keeper.tasks[course->shown];
    execution->timed_ns = task->end_ns - task->start_ns;
    execution->total_ns = task->end_ns - course->keeper.tasks[ROLE_PROGRAM].start_ns;
    execution->usage = course->keeper.usage;
    execution->output_length = task->out.length;
    execution->output_digest = task->out.digest;
    execution->match = task->out.match.found ? task->out.match : task->err.match;
    struct text lines = {0};
    stream_last_lines(&task->out, &lines);
    stream_last_lines(&task->err, &lines);
    snprintf(execution->last_lines, sizeof execution->last_lines, "%s", text_string(&lines));
    text_free(&lines);
}

static _Noreturn void keep(const struct execution_order *order, int channel)
{
    struct execution execution = {.end = EXECUTION_FINISHED};
    struct course course = {.order = order, .execution = &execution, .until_ns = UINT64_MAX};
    if (keeper_begin(&course.keeper, channel, &execution.reason)) {
        conduct(&course);
        keeper_end(&course.keeper);
        report(&course);
    } else {
        execution.end = EXECUTION_UNABLE;
    }
    send(channel, &execution, sizeof execution, MSG_NOSIGNAL);
    _exit(0);
}

bool execution_run(const struct execution_order *order, const volatile sig_atomic_t *interrupted,
                   struct execution *execution, struct error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return FAIL(error, "cannot prepare for a trial: %s", strerror(errno));
    pid_t keeper = subprocess_start(0);
    if (keeper == 0) {
        close(ends[0]);
        keep(order, ends[1]);
    }
    if (keeper < 0)
        error_set(error, "cannot start a process: %s; see ulimit -u", strerror(errno));
    close(ends[1]);
    /* A signal ends the poll; the time limit covers one that came just before it. */
    while (!*interrupted && poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, 500) <= 0)
        continue;
    bool answered = !*interrupted && DESPITE_SIGNALS(recv(ends[0], execution, sizeof *execution,
                                                          0)) == sizeof *execution;
    close(ends[0]);
    if (keeper < 0)
        return false;
    subprocess_wait(keeper);
    return answered ||
           FAIL(error, *interrupted ? "interrupted" : "the process that runs the program has died");
}
