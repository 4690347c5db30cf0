/* Memory that the driver shares with every process of the program. */
#ifndef BENCH_PRELOAD_MAPPING_H
#define BENCH_PRELOAD_MAPPING_H

#include "bench/preload/preload.h"

/* Maps all of the file that the environment's `variable` names, if it starts with `magic` and has
 * at least `least_size` bytes. Or else NULL. */
void *mapping_open(const char *variable, uint64_t magic, size_t least_size);
/* Likewise, but it maps only the first `size` bytes. Where mapping_further cannot work, as in some
 * emulators, it maps all, and sets `*is_whole`. */
void *mapping_open_start(const char *variable, uint64_t magic, size_t least_size, size_t size,
                         bool *is_whole);
/* Maps the `size` bytes that lie `distance` after `mapped` in its file. Or else NULL. */
void *mapping_further(void *mapped, size_t distance, size_t size);
void mapping_close(void *mapped, size_t size);

#endif
