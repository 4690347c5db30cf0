/* A plain pthread program that does what programs do to mutexes. Every trap passes under glibc.
 * Loops are bounded by time, since a fair spin lock on a busy CPU manages few turns a second. */
#ifndef TESTS_PRELOAD_TRAPS_H
#define TESTS_PRELOAD_TRAPS_H

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define EXPECT(condition) ((condition) ? (void)0 : trap_failed(__FILE__, __LINE__, #condition))
_Noreturn void trap_failed(const char *file, int line, const char *condition);

/* Whether the library has adopted the mutex, or is not supposed to be there. */
bool is_replaced(const pthread_mutex_t *mutex);
bool is_native(void);

struct timespec in_ms(clockid_t clock, long ms);
/* True for a short while after the start of `together`. */
bool goes_on(void);
pthread_t spawn(void *(*function)(void *), void *argument);
/* Calls `function` in that many threads, each with its number, and waits for them. */
void together(unsigned threads, void (*function)(unsigned number));
long resident_kib(void);

/* A mutex with a critical section that notices company. */
struct room {
    pthread_mutex_t mutex;
    _Atomic unsigned inside;
    unsigned visits;
};

void visit(struct room *room);
void lock_and_visit(struct room *room);
/* What pthread_mutex_trylock returns in another thread, which unlocks what it gets. */
int try_elsewhere(pthread_mutex_t *mutex);

#ifndef EACH_TRAP /* rw_traps.h has a list of its own */
#define EACH_TRAP(X)                                                                               \
    X(exclusion)                                                                                   \
    X(symbol_versions)                                                                             \
    X(c11)                                                                                         \
    X(try_on_free)                                                                                 \
    X(timed)                                                                                       \
    X(timed_under_siege)                                                                           \
    X(owner)                                                                                       \
    X(recursive)                                                                                   \
    X(error_checking)                                                                              \
    X(checked_conditions)                                                                          \
    X(checked_fork)                                                                                \
    X(other_kinds)                                                                                 \
    X(many_held)                                                                                   \
    X(unlock_elsewhere)                                                                            \
    X(never_destroyed)                                                                             \
    X(address_reuse)                                                                               \
    X(free_after_unlock)                                                                           \
    X(thread_churn)                                                                                \
    X(allocation)                                                                                  \
    X(fork_with_waiters)                                                                           \
    X(fork_in_a_storm)                                                                             \
    X(signals_are_not_lost)                                                                        \
    X(condition_times)                                                                             \
    X(destroy_while_waiting)                                                                       \
    X(signal_in_handler)                                                                           \
    X(cancellation)
#endif

#define DECLARE_TRAP(name) void trap_##name(void);
EACH_TRAP(DECLARE_TRAP)

#endif
