#include "bench/process/subprocess.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define NAP_NS 2000000

pid_t subprocess_start(unsigned flags)
{
    fflush(NULL);
    pid_t parent = getpid(), child = fork();
    if (child != 0)
        return child;
    /* The parent may have ended before the request. */
    if (flags & SUBPROCESS_TIED && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent))
        _exit(1);
    if (flags & SUBPROCESS_ASIDE)
        dup2(STDERR_FILENO, STDOUT_FILENO);
    return 0;
}

pid_t subprocess_start_for_exec(unsigned flags, int *report)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    pid_t child = subprocess_start(flags);
    if (child == 0) {
        /* The child may yet replace or close its standard descriptors. */
        *report = fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        return 0;
    }
    int cause = child < 0 ? errno : 0;
    close(ends[1]);
    if (child > 0 && DESPITE_SIGNALS(read(ends[0], &cause, sizeof cause)) > 0)
        subprocess_wait(child);
    close(ends[0]);
    errno = cause;
    return cause ? -1 : child;
}

void subprocess_fail(int report)
{
    _exit(write(report, &errno, sizeof errno) < 0);
}

pid_t subprocess_spawn(const struct subprocess_command *command, unsigned flags)
{
    int report = -1;
    pid_t child = subprocess_start_for_exec(flags, &report);
    if (child != 0)
        return child;
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 &&
        dup2(command->out < 0 ? nothing : command->out, STDOUT_FILENO) >= 0 &&
        dup2(command->err < 0 ? nothing : command->err, STDERR_FILENO) >= 0 &&
        (!command->folder || chdir(command->folder) == 0))
        execvp(command->words[0], (char *const *)command->words);
    subprocess_fail(report);
}

int subprocess_wait(pid_t child)
{
    int status = 0;
    return DESPITE_SIGNALS(waitpid(child, &status, 0)) < 0 ? -1 : status;
}

pid_t subprocess_wait_for(pid_t child, uint64_t limit_ns, int *status, struct rusage *usage)
{
    pid_t ended;
    for (uint64_t ns = 0; (ended = wait4(child, status, WNOHANG, usage)) == 0 && ns < limit_ns;
         ns += NAP_NS)
        nanosleep(&(struct timespec){.tv_nsec = NAP_NS}, NULL);
    return ended;
}

struct subprocess_ending subprocess_describe(int status)
{
    struct subprocess_ending ending;
    if (WIFSIGNALED(status))
        snprintf(ending.text, sizeof ending.text, "ended with signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    else
        snprintf(ending.text, sizeof ending.text, "exited with status %d", WEXITSTATUS(status));
    return ending;
}
