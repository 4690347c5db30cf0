#include "bench/profile/sample/refusal.h"

#include "bench/machine/sysfile.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

void refusal_explain(const char *root, pid_t process, struct error *error)
{
    int id = (int)process;
    char *path = text_format("/proc/%d/status", id), *whole = text_format("%s%s", root, path);
    double tracer = sysfile_field_number(root, path, "TracerPid", ':');
    double user = sysfile_field_number(root, path, "Uid", ':');
    double scope = sysfile_number(root, "/proc/sys/kernel/yama/ptrace_scope");
    struct stat status;
    /* The kernel gives the files of a process that is not dumpable to root. */
    bool is_dumpable = stat(whole, &status) != 0 || status.st_uid == geteuid();
    if (tracer > 0)
        error_set(error, "process %d is already traced by process %.0f, such as a debugger", id,
                  tracer);
    else if (user >= 0 && user != geteuid())
        error_set(error,
                  "process %d belongs to another user; run as that user, or with "
                  "CAP_SYS_PTRACE",
                  id);
    else if (!is_dumpable)
        error_set(error,
                  "process %d is not dumpable, since it changed its user or cleared "
                  "PR_SET_DUMPABLE; that needs CAP_SYS_PTRACE",
                  id);
    else if (scope > 0)
        error_set(error, "kernel.yama.ptrace_scope is %.0f, which keeps process %d from us; %s",
                  scope, id,
                  scope == 1   ? "set it to 0, or start the program under `lockscale profile`"
                  : scope == 2 ? "set it to 0, or run with CAP_SYS_PTRACE"
                               : "only a reboot can lower it");
    else if (sysfile_field_number(root, "/proc/self/status", "Seccomp", ':') > 0)
        error_set(error,
                  "a seccomp filter may forbid ptrace of process %d; start the container "
                  "with --cap-add SYS_PTRACE",
                  id);
    else
        error_set(error,
                  "the kernel refuses ptrace of process %d; that needs CAP_SYS_PTRACE, or "
                  "a rule for SELinux or AppArmor",
                  id);
    free(path);
    free(whole);
}
