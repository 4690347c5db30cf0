/* The environment that puts locks behind a program's own, and the counts that come back. */
#ifndef BENCH_PROGRAM_PRELOADING_H
#define BENCH_PROGRAM_PRELOADING_H

#include "bench/machine/cluster.h"
#include "bench/plan/catalog.h"

/* Memory that a program's processes can map, by a path that needs no descriptor of theirs. */
struct shared_file {
    void *mapped;
    size_t size;
    int descriptor;
};

/* Returns the zeroed memory, or NULL. */
void *shared_file_open(struct shared_file *file, size_t size, struct error *error);
/* Does nothing to a `file` that is still {0}. */
void shared_file_close(struct shared_file *file);

struct preload_counts {
    unsigned loads;                            /* of the library, in the program and its children */
    double replaced, left;                     /* acquisitions */
    double replaced_contended, left_contended; /* those that had to wait */
    struct error refusal; /* what the lock could not honour; empty if nothing */
};

bool preload_tally_open(struct shared_file *file, struct error *error);
/* Reads the counts and closes the file. */
struct preload_counts preload_tally_close(struct shared_file *file);

struct preloading {
    const struct lock_choice *lock; /* native_lock leaves the mutexes alone */
    const struct topology *topology;
    enum cluster cluster; /* resolved */
    unsigned threads;     /* about how many the program has; 0 if that is not known */
    /* NULL if the program takes the place of this process. */
    const struct shared_file *tally;
};

/* Adds the variables, each as NAME=VALUE, or as a NAME that is to be unset. */
bool preloading_variables(const struct preloading *preloading, struct strings *variables,
                          struct error *error);
bool preloading_profiler_variables(const struct shared_file *recording, struct strings *variables,
                                   struct error *error);
/* Puts the variables in the environment of this process. They must last until it execs. */
void preloading_apply(const struct strings *variables);

#endif
