/* Profiling a program that is run in the foreground, or a process that is running already. */
#ifndef BENCH_PROFILE_PROFILING_H
#define BENCH_PROFILE_PROFILING_H

#include "bench/profile/profile.h"

#include <stdint.h>
#include <sys/types.h>

struct profiling {
    const struct strings *command;
    pid_t process;                   /* to watch in place of running the command, or 0 */
    uint64_t delay_ns, duration_ns;  /* the window; a duration of 0 leaves its end open */
    bool stdout_is_taken;            /* so the program's goes to stderr */
    void (*restore_inherited)(void); /* called in the program's process */
};

/* The signal that asked this process to stop goes to `*interruption`, or else 0. A program that
 * was started has had it too, and the profile is whole either way. One that outlasts the window is
 * left running. */
bool profile_program(const struct profiling *profiling, struct profile *profile, int *interruption,
                     struct error *error);

#endif
