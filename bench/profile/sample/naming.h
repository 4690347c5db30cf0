/* Names for the places of spots. */
#ifndef BENCH_PROFILE_SAMPLE_NAMING_H
#define BENCH_PROFILE_SAMPLE_NAMING_H

#include "bench/profile/sample/runtimes.h"
#include "bench/profile/sample/spots.h"

/* Starts as {0}. */
struct naming {
    void *places; /* a tsearch tree: a look-up scans the file's whole symbol table */
};

/* The function at a place and those inlined there. The frames stay the naming's. */
const struct stack *naming_frames(struct naming *naming, struct place place);
/* The caller frees `stack` and `depths`. */
struct layered_stack naming_stack(struct naming *naming, const struct spot *spot);
/* The variable at a place, for the caller to free; or NULL. */
char *naming_variable(struct place place);
void naming_free(struct naming *naming);

#endif
