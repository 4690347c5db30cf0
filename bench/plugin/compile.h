/* Compiling a plug-in that is given as source. */
#ifndef BENCH_PLUGIN_COMPILE_H
#define BENCH_PLUGIN_COMPILE_H

#include "bench/base/text.h"

/* Starts as {0}. */
struct plugin_build {
    char *folder; /* temporary */
    char *object; /* the shared object in it */
};

/* Judged by the ending of its name. */
bool plugin_is_source(const char *path);
/* `source` must not look like an option. Call plugin_build_remove even after a failure. */
bool plugin_compile(const char *source, struct plugin_build *build, struct error *error);
/* Likewise, into a module for the simulated machine. */
bool plugin_compile_module(const char *source, struct plugin_build *build, struct error *error);
void plugin_build_remove(struct plugin_build *build);

#endif
