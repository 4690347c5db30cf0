#include "bench/plugin/child.h"

#include "bench/process/subprocess.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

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
    /* Naps are counted in place of time, so a machine too busy to wake us is not held against the
     * child. */
    static const struct timespec nap = {.tv_nsec = 2000000};
    int status = 0;
    pid_t ended;
    for (long naps = 0; (ended = waitpid(child, &status, WNOHANG)) == 0; naps++) {
        if (interrupted()) {
            end_child(child);
            return FAIL(error, "was interrupted");
        }
        if ((double)(naps * nap.tv_nsec) > seconds * 1e9) {
            end_child(child);
            return FAIL(error, "hung for %g s", seconds);
        }
        nanosleep(&nap, NULL);
    }
    if (ended < 0)
        return FAIL(error, "could not be waited for (%s)", strerror(errno));
    if (WIFSIGNALED(status))
        return FAIL(error, "crashed (%s)", strsignal(WTERMSIG(status)));
    if (WEXITSTATUS(status) != 0)
        return FAIL(error, "exited with status %d", WEXITSTATUS(status));
    return true;
}

/* Returns 0 or an errno value. */
static int spawn(char *const *words, const char *output, pid_t *child)
{
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int failure = output ? posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output,
                                                            O_WRONLY | O_CREAT | O_TRUNC, 0600)
                         : posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    if (!failure)
        failure = posix_spawnp(child, words[0], &actions, &attributes, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return failure;
}

bool plugin_run(const struct strings *command, const char *output, struct error *error)
{
    char **words = NEW(char *, command->count + 1);
    memcpy(words, command->items, command->count * sizeof *words);
    pid_t child;
    int failure = spawn(words, output, &child);
    free(words);
    if (failure)
        return FAIL(error, "cannot run '%s': %s", command->items[0], strerror(failure));
    struct error ending;
    if (!plugin_await(child, INFINITY, &ending))
        return FAIL(error, "'%s' %s", command->items[0], ending.message);
    return true;
}
