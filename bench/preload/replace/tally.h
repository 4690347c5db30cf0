/* What the library tells the driver and the user. */
#ifndef BENCH_PRELOAD_REPLACE_TALLY_H
#define BENCH_PRELOAD_REPLACE_TALLY_H

#include "bench/preload/preload.h"

/* Maps the driver's tally, if there is one. */
void tally_open(void);
/* A slot for one thread, or NULL if nobody wants counts. */
struct tally_slot *tally_take_slot(void);

/* Says why the process keeps its own locks, if a lock was asked for. The cause completes a sentence
 * that starts with the program's name. */
void decline(const char *cause);

/* Ends the process. The message completes a sentence that starts with the lock's name. */
__attribute__((format(printf, 2, 3), cold)) _Noreturn void refuse_as(const char *lock,
                                                                     const char *format, ...);
/* Likewise in the name of the lock behind mutexes, or else of the only lock that there is. */
#define refuse(...) refuse_as(NULL, __VA_ARGS__)

#endif
