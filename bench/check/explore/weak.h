/* The memory model of C11, for the running thread of the simulated machine. */
#ifndef BENCH_CHECK_EXPLORE_WEAK_H
#define BENCH_CHECK_EXPLORE_WEAK_H

#include "bench/check/explore/shadow.h"

#define WEAK_THREADS (LANES - 1)

enum ordering { ORDERING_C11, ORDERING_X86 };

/* Call this before each run. */
void weak_reset(enum ordering ordering);
/* One time in `odds` (0: never), it takes any of the courses that the ordering allows, and
 * otherwise acts on the latest value. */
struct effect weak_atomic(struct access *access, unsigned odds);

/* These implement the operations of struct model. */
void weak_plain(uintptr_t address, size_t size, bool writes, uintptr_t caller);
void weak_free(uintptr_t address, size_t size, uintptr_t caller);
void weak_fence(memory_order order);
void weak_fence_all(void);

#endif
