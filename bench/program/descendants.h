/* The processes below this one. It must be a subreaper, so that none can leave. */
#ifndef BENCH_PROGRAM_DESCENDANTS_H
#define BENCH_PROGRAM_DESCENDANTS_H

#include <stdbool.h>

/* False if there was none that this process may signal. */
bool descendants_signal(int number);
/* Whether one outside the process group `ignored_group` has a TCP or Unix socket that listens.
 * Nothing connects to it. */
bool descendants_listen(int ignored_group);

#endif
