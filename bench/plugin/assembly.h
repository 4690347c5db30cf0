/* Instructions that the compiler does not instrument, and the simulated machine would thus miss. */
#ifndef BENCH_PLUGIN_ASSEMBLY_H
#define BENCH_PLUGIN_ASSEMBLY_H

#include "bench/base/error.h"

/* Rewrites the compiler's assembly output so that each of them first calls CHECK_ASSEMBLY_SYMBOL.
 * A lock that reaches one is then not explored, and the other locks of the file still are. */
bool plugin_mark_assembly(const char *path, struct error *error);

#endif
