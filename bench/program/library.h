/* The files that a program loads: the preloaded library, and a plug-in. The caller frees each path.
 */
#ifndef BENCH_PROGRAM_LIBRARY_H
#define BENCH_PROGRAM_LIBRARY_H

#include "bench/plugin/plugin.h"

/* Where `make install` puts the program and the library. The build generates them. */
extern const char installed_bindir[], installed_pkglibdir[];

/* A library of this build or installation, by a path that LD_PRELOAD can hold; or NULL. */
char *library_find(const char *file, struct error *error);
/* A path to a plug-in's object, or NULL. Unless it must `outlast` this process, it ends with it. */
char *library_plugin_path(const struct plugin_object *object, bool outlast, struct error *error);

#endif
