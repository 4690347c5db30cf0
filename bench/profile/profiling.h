/* Running a program in the foreground with the profiler preloaded. */
#ifndef BENCH_PROFILE_PROFILING_H
#define BENCH_PROFILE_PROFILING_H

#include "bench/profile/profile.h"

struct profiling {
    const struct strings *command;
    bool stdout_is_taken;            /* so the program's goes to stderr */
    void (*restore_inherited)(void); /* called in the program's process */
};

/* The signal that asked this process to stop goes to `*interruption`, or else 0. The program has
 * had it too, and the profile is whole either way. */
bool profile_program(const struct profiling *profiling, struct profile *profile, int *interruption,
                     struct error *error);

#endif
