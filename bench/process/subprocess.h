/* Starting child processes, waiting for them, and saying how they ended. */
#ifndef BENCH_PROCESS_SUBPROCESS_H
#define BENCH_PROCESS_SUBPROCESS_H

#include <errno.h>
#include <stdint.h>
#include <sys/resource.h>
#include <sys/types.h>

/* The result of a call that fails with -1, repeated for as long as a signal interrupts it. */
#define DESPITE_SIGNALS(call)                                                                      \
    __extension__({                                                                                \
        __typeof__(call) result_;                                                                  \
        while ((result_ = (call)) == -1 && errno == EINTR)                                         \
            continue;                                                                              \
        result_;                                                                                   \
    })

enum subprocess_flag {
    SUBPROCESS_TIED = 1 << 0, /* it is killed when its parent ends */
    SUBPROCESS_ASIDE = 1 << 1 /* what it prints is not a result, and goes to stderr */
};

/* Works like fork, except that no buffered output is written twice. */
pid_t subprocess_start(unsigned flags);

/* Starts a child that will call exec. In the parent it returns once the exec has succeeded, or
 * returns -1 with errno set. If the exec fails, the child passes `*report` to subprocess_fail. */
pid_t subprocess_start_for_exec(unsigned flags, int *report);
_Noreturn void subprocess_fail(int report);

struct subprocess_command {
    const char *const *words; /* ends with NULL; the first is looked up in PATH */
    const char *folder;       /* where it runs; NULL for the current one */
    int out, err;             /* the descriptors for its output; -1 discards it */
};

/* Starts a command with no shell, no input and no blocked signal. Returns -1 with errno set if the
 * command could not be run. */
pid_t subprocess_spawn(const struct subprocess_command *command, unsigned flags);

/* Waits until the child has ended. Returns its wait status, or -1. */
int subprocess_wait(pid_t child);
/* Returns `child` if it ends within the limit, 0 if it does not, or -1. `usage` may be NULL. The
 * limit is counted in naps, so a machine too busy to wake the caller is not held against the child.
 */
pid_t subprocess_wait_for(pid_t child, uint64_t limit_ns, int *status, struct rusage *usage);

struct subprocess_ending {
    char text[96];
};

/* Words a wait status: "exited with status 1", or "ended with signal 9 (Killed)". */
struct subprocess_ending subprocess_describe(int status);

#endif
