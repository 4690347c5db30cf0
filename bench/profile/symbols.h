/* Names for the locations and stacks of a recording. */
#ifndef BENCH_PROFILE_SYMBOLS_H
#define BENCH_PROFILE_SYMBOLS_H

#include "bench/preload/record/recording.h"
#include "bench/profile/profile.h"

struct symbols;

/* It adds to `notes` when a module's file is no longer the one that ran. */
struct symbols *symbols_new(const struct recording *recording, struct strings *notes);
void symbols_free(struct symbols *symbols);

/* The variable around a location, for the caller to free; or NULL. */
char *symbols_variable(struct symbols *symbols, uint64_t location, uint64_t *offset_in_variable);
/* Returns a stack that the caller frees. Stack 0 has no frames. */
struct stack symbols_stack(struct symbols *symbols, uint32_t number);

#endif
