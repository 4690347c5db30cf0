#include "bench/run/runner.h"

#include "bench/base/units.h"
#include "bench/process/subprocess.h"
#include "bench/run/mailbox.h"
#include "bench/run/nursery.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

bool runner_start(struct runner *runner, const struct topology *topology, struct error *error)
{
    if (!topology->is_this_machine)
        return FAIL(error, "hwloc describes another machine, so no thread could be pinned; unset "
                           "HWLOC_XMLFILE, HWLOC_SYNTHETIC and HWLOC_FSROOT");
    struct mailbox *mailbox =
        mmap(NULL, sizeof *mailbox, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int ends[2];
    if (mailbox == MAP_FAILED || socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return FAIL(error, "cannot prepare for trials: %s", strerror(errno));
    pid_t nursery = subprocess_start(SUBPROCESS_ASIDE);
    if (nursery == 0) {
        close(ends[0]);
        nursery_main(ends[1], mailbox, topology);
    }
    int cause = errno;
    close(ends[1]);
    *runner = (struct runner){
        .topology = topology, .mailbox = mailbox, .nursery = nursery, .channel = ends[0]};
    return nursery > 0 || FAIL(error, "cannot start a process: %s; see ulimit -u", strerror(cause));
}

bool runner_calibrate(struct runner *runner, struct error *error)
{
    const struct topology *topology = runner->topology;
    runner->steps_per_ns = NEW(double, topology->kind_count);
    runner->speeds = NEW(struct speed, topology->cpu_count);
    for (unsigned i = 0; i < topology->cpu_count; i++) {
        const struct cpu *cpu = &topology->cpus[i];
        if (runner->steps_per_ns[cpu->kind] == 0) {
            if (!binding_pin(topology, cpu->os_index, error))
                return false;
            runner->steps_per_ns[cpu->kind] = work_calibrate();
        }
        runner->speeds[i].steps_per_ns = runner->steps_per_ns[cpu->kind];
    }
    return binding_unpin(topology, error);
}

void runner_stop(struct runner *runner)
{
    if (!runner->mailbox)
        return;
    close(runner->channel);
    if (runner->nursery > 0)
        subprocess_wait(runner->nursery);
    munmap(runner->mailbox, sizeof *runner->mailbox);
    free(runner->steps_per_ns);
    free(runner->speeds);
    *runner = (struct runner){0};
}

static struct speed *speed_of(const struct runner *runner, unsigned os_index)
{
    return &runner->speeds[topology_cpu(runner->topology, os_index) - runner->topology->cpus];
}

void runner_begin(struct runner *runner, const struct trial_request *request)
{
    const struct plan_case *planned = request->planned;
    runner->request = *request;
    struct order *order = &runner->mailbox->order;
    order->design = planned->design;
    order->setup = plan_case_setup(planned, runner->topology);
    order->setup.seed = request->seed;
    order->timing = planned->ops_per_thread ? (struct timing){0} : plan_case_timing(planned);
    order->timeout_ns = planned->timeout_ns;
    order->memory = request->memory;
    order->cluster = planned->cluster;
    order->kind = request->kind;
    order->cancelled = false;
    struct report *report = &runner->mailbox->report;
    for (unsigned i = 0; i < planned->layout.threads; i++) {
        order->cpus[i] = thread_layout_cpu(&planned->layout, i);
        order->steps_per_ns[i] = speed_of(runner, order->cpus[i])->steps_per_ns;
        report->steps_per_ns[i] = NAN;
    }
    report->stage = STAGE_SET_UP;
    report->heartbeat = 0;
    report->ops_so_far = 0;
    report->verdict = (struct verdict){0};
    send(runner->channel, "", 1, MSG_NOSIGNAL); /* a failure shows in the answer */
}

bool runner_wait(struct runner *runner, int milliseconds)
{
    return poll(&(struct pollfd){runner->channel, POLLIN, 0}, 1, milliseconds) > 0;
}

uint64_t runner_ops_so_far(const struct runner *runner)
{
    return runner->mailbox->report.ops_so_far;
}

void runner_cancel(struct runner *runner)
{
    runner->mailbox->order.cancelled = true;
}

/* Returns the trial's `work_factor`. */
static double follow_speeds(struct runner *runner)
{
    const struct thread_layout *layout = &runner->request.planned->layout;
    double sum = 0;
    unsigned count = 0;
    for (unsigned i = 0; i < layout->cpu_count; i++) {
        double factor = speed_follow(speed_of(runner, thread_layout_cpu(layout, i)),
                                     runner->mailbox->report.steps_per_ns[i]);
        if (isnan(factor))
            continue;
        sum += factor;
        count++;
    }
    return count ? round(1000 * sum / count) / 1000 : 0;
}

static enum status judge(const struct report *report, const struct ending *ending,
                         struct error *reason)
{
    static const char *const during[] = {"during set-up", "while the threads ran",
                                         "during verification", "after the trial"};
    enum stage stage = report->stage;
    const char *when = during[stage < STAGE_REPORTED ? stage : STAGE_REPORTED];
    if (ending->fork_errno) {
        error_set(reason, "cannot start a process: %s; see ulimit -u",
                  strerror(ending->fork_errno));
        return STATUS_SKIPPED;
    }
    if (ending->hung_ns) {
        error_set(reason, "no sign of life for %s %s; if that is only slow, raise --timeout",
                  label_duration((double)ending->hung_ns).text, when);
        return STATUS_STALLED;
    }
    if (WIFSIGNALED(ending->wait_status) && WTERMSIG(ending->wait_status) == SIGKILL) {
        error_set(reason, "the trial was killed %s, perhaps for lack of memory", when);
        return STATUS_SKIPPED;
    }
    if (ending->wait_status != 0 || stage != STAGE_REPORTED || report->status > STATUS_SKIPPED) {
        error_set(reason, "%s %s", subprocess_describe(ending->wait_status).text, when);
        return STATUS_CRASHED;
    }
    error_set(reason, "%.*s", (int)sizeof report->reason.message - 1, report->reason.message);
    return report->status;
}

bool runner_collect(struct runner *runner, struct outcome *outcome, struct error *error)
{
    struct ending ending;
    if (DESPITE_SIGNALS(recv(runner->channel, &ending, sizeof ending, 0)) != sizeof ending)
        return FAIL(error, "the process that starts the trials has died");

    const struct report *report = &runner->mailbox->report;
    *outcome = (struct outcome){.kind = runner->request.kind};
    outcome->status = judge(report, &ending, &outcome->reason);
    if (outcome->status != STATUS_OK)
        return true;
    if (outcome->kind == TRIAL_LATENCY)
        outcome->latency = &report->latency;
    else
        outcome->trial = report_to_trial(report, runner->request.planned);
    outcome->trial.work_factor = follow_speeds(runner);
    return true;
}
