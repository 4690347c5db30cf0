/* A timer that trips up its own thread. The signal ends a sleep with EINTR, and its handler gives
 * up the CPU, which stands in for a preemption at whichever instruction the thread has reached.
 *
 * It goes off once each time it is set. So it cannot keep rescuing a thread whose wake-up is lost,
 * as signals from another thread would. */
#ifndef BENCH_CHECK_TRIPWIRE_H
#define BENCH_CHECK_TRIPWIRE_H

#include "bench/check/probe.h"

#include <time.h>

struct tripwire {
    timer_t timer;
    bool is_open;
};

/* A thread has at most one. */
void tripwire_open(struct tripwire *tripwire, struct probe *probe);
/* To go off in less than a second, unless it is still set. */
void tripwire_set(struct tripwire *tripwire, uint64_t nanoseconds);
/* In place of tripwire_open: makes the calling thread yield after each 100 us for as long as it
 * spins. A crowd of spinners then takes turns far sooner than the scheduler would let it. If no
 * timer is left, as under qemu-user, which has 32, the thread is only slower to give way. */
void tripwire_hobble(struct tripwire *tripwire);
void tripwire_close(struct tripwire *tripwire);

#endif
