/* glibc before 2.30 has no waits on a clock of the caller's choice. The library exports them all
 * the same, since it may be built on one system and run on another, and so a program may find them.
 */
#ifndef BENCH_PRELOAD_CLOCKS_H
#define BENCH_PRELOAD_CLOCKS_H

#include "bench/preload/glibc.h"

/* If those functions are NULL, gives each a stand-in that calls the older timed function. */
void clocks_fill_in(struct glibc *functions);

#endif
