/* Finding and starting a program, and what its file says about whether its locks can be reached. */
#ifndef BENCH_PROGRAM_EXECUTABLE_H
#define BENCH_PROGRAM_EXECUTABLE_H

#include "bench/base/text.h"

#include <sys/resource.h>

/* The file that execvp would run, for the caller to free; or NULL. */
char *executable_find(const char *name, struct error *error);
bool executable_is_found(const char *name);
/* Whether there is a file at `path` that neither may be run nor is meant to be. */
bool executable_is_data(const char *path);
/* Why no library can be preloaded into it, as in "is statically linked"; or NULL. */
const char *executable_obstacle(const char *path);
/* Why it may well take no pthread mutex, as in "is a Go program, ..."; or NULL. */
const char *executable_own_locks(const char *path);

/* Sets the variables, as preloading_apply does, and becomes the program. If it returns, errno says
 * why. */
void executable_become(const char *path, const struct strings *command,
                       const struct strings *variables);
double cpu_seconds_in(const struct rusage *usage);

#endif
