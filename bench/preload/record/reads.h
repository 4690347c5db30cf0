/* What a read lock costs when nobody waits for it.
 *
 * Every reader writes to the lock, so its cache line moves from one CPU to the next. A random
 * sample of the calls is timed, and so is the same call on a lock that no other thread has seen.
 * The difference is the cost. A sample times either an acquisition or its release, because the work
 * of timing one would give other threads longer to take the line before the other. */
#ifndef BENCH_PRELOAD_RECORD_READS_H
#define BENCH_PRELOAD_RECORD_READS_H

#include "bench/preload/record/watch.h"

/* Stands in for an acquisition once the thread's `reads_before_timed` has run out. */
int reads_acquire(struct any_lock lock, const struct patience *patience, uintptr_t caller);
/* Stands in for the release of the thread's `timed_release`. */
int reads_release(struct any_lock lock);

#endif
