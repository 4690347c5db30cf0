/* Loading the user's own locks. */
#ifndef BENCH_PLUGIN_PLUGIN_H
#define BENCH_PLUGIN_PLUGIN_H

#include "bench/check/check.h"
#include "bench/plan/catalog.h"

/* Adds the locks of a shared object, or of a C or C++ source that it compiles first. They stay
 * loaded until the program ends. A lock that names no family gets "plugin". The compiler's own
 * messages go straight to stderr. Call it before starting any thread. */
bool plugin_load(struct catalog *catalog, const char *path, struct error *error);

/* The same, for a plug-in that counts as hung once it has been loading for `seconds`. */
bool plugin_load_within(struct catalog *catalog, const char *path, double seconds,
                        struct error *error);

/* The shared object that a lock was loaded from, so that another process can load it too. */
struct plugin_object {
    char *path;     /* absolute; NULL if it was compiled from a source, and has no name any more */
    int descriptor; /* open for reading */
    char *source;   /* the file that it was compiled from, or NULL */
};

/* NULL for a built-in lock. */
const struct plugin_object *plugin_object_of(const struct ls_lock_ops *ops);

/* The lock as the conformance test takes it. For a plug-in's lock that compiles its source once
 * more, into a module that lasts until the program ends. */
struct check_subject plugin_subject(const struct lock_choice *lock);

#endif
