/* Compiling a plug-in that is given as source. */
#ifndef BENCH_PLUGIN_COMPILE_H
#define BENCH_PLUGIN_COMPILE_H

#include "bench/base/text.h"

/* Starts as {0}. */
struct plugin_build {
    char *folder; /* temporary */
    char *object; /* the shared object in it */
};

/* Tells by the ending of the file's name. */
bool plugin_is_source(const char *path);
/* `source` must not look like an option. Call plugin_build_remove even after a failure. */
bool plugin_compile(const char *source, struct plugin_build *build, struct error *error);
/* Works like plugin_compile, but makes a module for the simulated machine. */
bool plugin_compile_module(const char *source, struct plugin_build *build, struct error *error);
void plugin_build_remove(struct plugin_build *build);

/* The simulated machine would miss instructions that the compiler does not instrument. This
 * rewrites the compiler's assembly output so that each of them first calls CHECK_ASSEMBLY_SYMBOL. A
 * lock that reaches one is then not explored, and the other locks of the file still are. */
bool plugin_mark_assembly(const char *path, struct error *error);

#endif
