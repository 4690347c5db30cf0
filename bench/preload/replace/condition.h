/* Condition variables stay glibc's, so that a race compares mutexes and nothing else.
 *
 * glibc can release only a mutex of its own as it starts to wait. So a waiter takes a guard,
 * unlocks the program's mutex and waits under the guard. A signal must not fall between those last
 * two steps, so a signaller that finds the guard held lets it go first. A signaller that
 * cannot wait for that, as in a signal handler, makes the waiter's wait return at once. */
#ifndef BENCH_PRELOAD_REPLACE_CONDITION_H
#define BENCH_PRELOAD_REPLACE_CONDITION_H

#include "bench/preload/replace/mutex.h"

int program_condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                           const struct patience *patience);
/* Call it before a signal or a broadcast. */
void program_condition_let_waiters_in(const pthread_cond_t *condition);

void conditions_after_fork(void);

#endif
