/* Memory that does not come from the program's allocator, which may itself take mutexes. */
#ifndef BENCH_PRELOAD_REPLACE_MEMORY_H
#define BENCH_PRELOAD_REPLACE_MEMORY_H

#include "bench/preload/preload.h"

/* Zeroed and untouched, and never given back: any thread may read it at any later time.
 * `alignment` is a power of two, and at most a page. */
__attribute__((returns_nonnull)) void *memory_take(size_t size, size_t alignment);

/* What the code of a lock gets when it calls aligned_alloc and free. Queue nodes come from here,
 * and anything else from the program's allocator. */
void *memory_aligned_alloc(size_t alignment, size_t size);
void memory_free(void *block);

void memory_after_fork(void);

#endif
