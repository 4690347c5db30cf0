/* Starting and ending child processes, for the conformance test and the driver alike. */
#ifndef BENCH_PROCESS_SUBPROCESS_H
#define BENCH_PROCESS_SUBPROCESS_H

#include <errno.h>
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

/* As fork, but no buffered output is written twice. */
pid_t subprocess_start(unsigned flags);
/* Waits for its end. Returns its wait status, or -1. */
int subprocess_wait(pid_t child);

#endif
