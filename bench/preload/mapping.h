/* Memory that the driver shares with every process of the program. */
#ifndef BENCH_PRELOAD_MAPPING_H
#define BENCH_PRELOAD_MAPPING_H

#include "bench/preload/preload.h"

/* Maps all of the file that the environment's `variable` names, if it starts with `magic` and has
 * at least `least_size` bytes. Or else NULL. */
void *mapping_open(const char *variable, uint64_t magic, size_t least_size);

#endif
