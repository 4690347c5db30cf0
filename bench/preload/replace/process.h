/* The library's life in one process: its start, and its new start after a fork.
 *
 * A fork leaves the child with queues of threads that do not exist. So each process has a
 * generation, which marks the mutexes that it has adopted and the threads that it knows. To a child
 * all of them are stale, and it sets each up afresh at its first use. */
#ifndef BENCH_PRELOAD_REPLACE_PROCESS_H
#define BENCH_PRELOAD_REPLACE_PROCESS_H

#include "bench/preload/wiped.h"

/* A generation has the tag in its low bits, and the rest of its low byte is clear for the flags of
 * adopted.h. Its top bit is set, so that the count of a recursive mutex is not taken for one. */
enum { GENERATION_TAG = 6, GENERATION_TAG_BITS = 7, GENERATION_STEP = 256 };
#define GENERATION_TOP_BIT (UINT32_C(1) << 31)

/* Starts the library if that is due, and returns the generation. It is 0 if there is no lock to put
 * behind mutexes, or none yet. */
uint32_t process_generation(void);

/* Until the start, as while a plug-in loads, mutexes are glibc's. These count the threads that hold
 * or await one. The first is false once the library has started. */
bool process_enter_early(void);
void process_leave_early(void);
/* Whether that count was 0 at the start, so that such mutexes can be adopted after all. */
bool process_may_adopt_early(void);

#endif
