/* Sleeping on a 32-bit word, among the threads of one process (Franke, Russell and Kirkwood, "Fuss,
 * Futexes and Furwocks", 2002). No call here orders memory, and none changes errno. */
#ifndef LOCKS_SYNC_FUTEX_H
#define LOCKS_SYNC_FUTEX_H

#include <stdatomic.h>
#include <stdint.h>

/* Sleeps if `*word` is `expected`; the kernel compares and queues in one step. It also returns on
 * a signal and for no reason, so call it in a loop that tests what is awaited. */
void futex_wait(_Atomic uint32_t *word, uint32_t expected);
/* Likewise, for at most `ns`. */
void futex_wait_for(_Atomic uint32_t *word, uint32_t expected, uint64_t ns);

/* Sleeps for about `ns`. Unlike nanosleep, it is no cancellation point. */
static inline void futex_nap(uint64_t ns)
{
    _Atomic uint32_t word = 0;
    futex_wait_for(&word, 0, ns);
}

/* Wakes up to `count` sleepers. The word is not read, so it may already have been freed: at worst
 * its next user wakes for no reason. */
void futex_wake(_Atomic uint32_t *word, int count);

/* The kernel's half of a priority-inheriting lock. Each returns 0 or an errno value. */
int futex_lock_pi(_Atomic uint32_t *word);
int futex_unlock_pi(_Atomic uint32_t *word);
/* Why this kernel has no such locks, or NULL if it has. */
const char *futex_pi_unavailable(void);

#endif
