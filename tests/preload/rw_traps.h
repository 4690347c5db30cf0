/* What programs do to reader-writer locks. Every trap passes under glibc. Compile traps.c with this
 * header in front, and it runs these traps in place of its own. */
#ifndef TESTS_PRELOAD_RW_TRAPS_H
#define TESTS_PRELOAD_RW_TRAPS_H

#define EACH_TRAP(X)                                                                               \
    X(exclusion)                                                                                   \
    X(tries)                                                                                       \
    X(tries_in_a_crowd)                                                                            \
    X(timed)                                                                                       \
    X(timed_under_siege)                                                                           \
    X(own_lock)                                                                                    \
    X(read_again)                                                                                  \
    X(unlock_elsewhere)                                                                            \
    X(early)                                                                                       \
    X(early_and_held)                                                                              \
    X(process_shared)                                                                              \
    X(free_after_unlock)                                                                           \
    X(address_reuse)                                                                               \
    X(a_million)                                                                                   \
    X(thread_churn)                                                                                \
    X(fork_with_waiters)                                                                           \
    X(fork_in_a_storm)

#include "tests/preload/traps.h"

typedef int taker(pthread_rwlock_t *lock);

/* Whether the library has adopted the lock. */
bool is_adopted(const pthread_rwlock_t *lock);
/* What `take` returns in another thread, which unlocks what it gets. */
int elsewhere(taker *take, pthread_rwlock_t *lock);
/* Starts a thread that takes the lock and unlocks it, and gives it time to start waiting. */
pthread_t queue_up(taker *take, pthread_rwlock_t *lock);
void expect_free(pthread_rwlock_t *lock);

/* A lock with a critical section that notices the wrong company. */
struct library {
    pthread_rwlock_t lock;
    _Atomic int readers, writers;
};

/* Takes the lock in one of all the ways that there are, by `turn`, and unlocks it. */
void use(struct library *library, unsigned turn);

#endif
