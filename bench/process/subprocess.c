#include "bench/process/subprocess.h"

#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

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

int subprocess_wait(pid_t child)
{
    int status = 0;
    return DESPITE_SIGNALS(waitpid(child, &status, 0)) < 0 ? -1 : status;
}
