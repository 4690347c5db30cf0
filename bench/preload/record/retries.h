/* Waiting that a program does itself, by trying a lock again and again.
 *
 * The time from a failed try to the thread's next attempt on that lock is a wait if the thread did
 * nothing else: if it came straight back, or slept a little. A thread that takes as long over that
 * as it does after a release is taken to be at its ordinary work. */
#ifndef BENCH_PRELOAD_RECORD_RETRIES_H
#define BENCH_PRELOAD_RECORD_RETRIES_H

#include "bench/preload/preload.h"

/* A thread's own. Starts as {0}. */
struct retry {
    uintptr_t lock;     /* whose last try failed, or 0 */
    uint64_t tried_ns;  /* when */
    uint64_t cpu_ns;    /* the thread's CPU time then, or a little more */
    uint64_t waited_ns; /* since the first of the failures */
};

/* Call it at each attempt on `retry->lock`. Returns the waiting since the last one, or 0.
 * `usual_gap_ns` is the thread's time from a release to its next attempt, or 0 if that is unknown.
 */
uint64_t retry_resume(struct retry *retry, uint64_t usual_gap_ns);
void retry_note_failure(struct retry *retry, uintptr_t lock);

#endif
