#include "bench/plugin/child.h"

#include "bench/process/subprocess.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define LOOK_NS 10000000 /* how often to look for a deferred signal */

static const int deferred[] = {SIGINT, SIGTERM};

void plugin_defer_signals(sigset_t *previous)
{
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < COUNT_OF(deferred); i++) {
        /* An ignored signal would become pending once blocked. */
        struct sigaction action;
        if (sigaction(deferred[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&set, deferred[i]);
    }
    sigprocmask(SIG_BLOCK, &set, previous);
}

static bool interrupted(void)
{
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(deferred); i++)
        if (sigismember(&pending, deferred[i]))
            return true;
    return false;
}

static void end_child(pid_t child)
{
    kill(child, SIGTERM); /* a compiler then removes its temporary files */
    nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
    kill(child, SIGKILL);
    subprocess_wait(child);
}

bool plugin_await(pid_t child, double seconds, struct error *error)
{
    int status = 0;
    pid_t ended;
    for (uint64_t ns = LOOK_NS; (ended = subprocess_wait_for(child, LOOK_NS, &status, NULL)) == 0;
         ns += LOOK_NS) {
        if (interrupted()) {
            end_child(child);
            return FAIL(error, "was interrupted");
        }
        if ((double)ns > seconds * 1e9) {
            end_child(child);
            return FAIL(error, "hung for %g s", seconds);
        }
    }
    if (ended < 0)
        return FAIL(error, "could not be waited for (%s)", strerror(errno));
    return status == 0 || FAIL(error, "%s", subprocess_describe(status).text);
}

bool plugin_run(const struct strings *command, const char *output, struct error *error)
{
    const char **words = NEW(const char *, command->count + 1);
    memcpy(words, command->items, command->count * sizeof *words);
    int out = output ? open(output, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600) : STDERR_FILENO;
    struct subprocess_command spawned = {.words = words, .out = out, .err = STDERR_FILENO};
    pid_t child = out < 0 ? -1 : subprocess_spawn(&spawned, 0);
    int cause = errno;
    if (output && out >= 0)
        close(out);
    free(words);
    if (child < 0)
        return FAIL(error, "cannot run '%s': %s", command->items[0], strerror(cause));
    struct error ending;
    if (!plugin_await(child, INFINITY, &ending))
        return FAIL(error, "'%s' %s", command->items[0], ending.message);
    return true;
}
