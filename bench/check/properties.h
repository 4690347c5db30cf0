/* One test for each property. Each runs in a child process, and has passed if it returns. */
#ifndef BENCH_CHECK_PROPERTIES_H
#define BENCH_CHECK_PROPERTIES_H

#include "bench/check/probe.h"

/* What every lock must do with the functions that it has: duties.c and readers.c */
void test_one_thread(struct probe *probe);
void test_exclusion(struct probe *probe);
void test_wake_up(struct probe *probe);
void test_progress(struct probe *probe);
void test_try_acquire(struct probe *probe);
void test_nesting(struct probe *probe);
void test_readers(struct probe *probe);

/* What a lock may claim about who enters next: claims.c */
void test_arrival_order(struct probe *probe);
void test_bounded_waiting(struct probe *probe);
void test_numa(struct probe *probe);

/* What only shows on a large machine: large.c. Each may end its child early. */
void test_many_writers(struct probe *probe);
void test_many_readers_waiting(struct probe *probe);
void test_many_readers_inside(struct probe *probe);
void test_many_of_both(struct probe *probe);

#endif
