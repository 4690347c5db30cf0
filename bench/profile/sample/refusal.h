/* Why the kernel does not let this user look at a process. */
#ifndef BENCH_PROFILE_SAMPLE_REFUSAL_H
#define BENCH_PROFILE_SAMPLE_REFUSAL_H

#include "bench/base/error.h"

#include <sys/types.h>

/* Names the likeliest cause, and the setting that lifts it. `root` is as in sysfile.h. */
void refusal_explain(const char *root, pid_t process, struct error *error);

#endif
