#include "bench/run/nursery.h"

#include "bench/machine/clock.h"
#include "bench/process/subprocess.h"
#include "bench/run/mailbox.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

/* Set-up and verification show no progress, so they get longer than an operation does. */
static uint64_t patience_ns(const struct order *order)
{
    return 3 * order->timeout_ns + 2 * NS_PER_SECOND;
}

/* `lifeline` is a pipe that only the child holds open. Returns 0 once the child or the driver is
 * gone or the trial is cancelled, or else for how long the child has hung. */
static uint64_t watch(int lifeline, int channel, const struct mailbox *mailbox)
{
    struct pollfd ends[] = {{.fd = lifeline, .events = POLLIN}, {.fd = channel, .events = POLLIN}};
    const unsigned nap_ms = 250;
    uint64_t limit_ns = patience_ns(&mailbox->order), silent_ns = 0;
    for (unsigned seen = 0; silent_ns < limit_ns;) {
        if (poll(ends, 2, (int)nap_ms) > 0 || mailbox->order.cancelled)
            return 0;
        unsigned heartbeat = mailbox->report.heartbeat;
        silent_ns = heartbeat == seen ? silent_ns + nap_ms * NS_PER_MS : 0;
        seen = heartbeat;
    }
    return limit_ns;
}

static struct ending run_trial(int channel, struct mailbox *mailbox,
                               const struct topology *topology)
{
    int lifeline[2];
    if (pipe(lifeline) != 0)
        return (struct ending){.fork_errno = errno};
    pid_t child = subprocess_start(SUBPROCESS_TIED);
    if (child == 0) {
        close(channel);
        child_main(mailbox, topology);
    }
    struct ending ending = {.fork_errno = child < 0 ? errno : 0};
    close(lifeline[1]);
    if (child > 0) {
        ending.hung_ns = watch(lifeline[0], channel, mailbox);
        kill(child, SIGKILL); /* one that is exiting keeps its own status */
        ending.wait_status = subprocess_wait(child);
    }
    close(lifeline[0]);
    return ending;
}

void nursery_main(int channel, struct mailbox *mailbox, const struct topology *topology)
{
    /* These often go to a whole process group. The driver decides what becomes of the trial, so
     * that an interruption is never taken for a crash. */
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    /* Broken locks crash as a matter of course. */
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    for (char go; DESPITE_SIGNALS(recv(channel, &go, 1, 0)) == 1;) {
        struct ending ending = run_trial(channel, mailbox, topology);
        send(channel, &ending, sizeof ending, MSG_NOSIGNAL);
    }
    _exit(0);
}
