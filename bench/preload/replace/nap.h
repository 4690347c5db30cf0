/* Waiting for something that wakes nobody. */
#ifndef BENCH_PRELOAD_REPLACE_NAP_H
#define BENCH_PRELOAD_REPLACE_NAP_H

#include "locks/sync/futex.h"
#include "locks/sync/spin.h"

/* Starts as {0}. */
struct nap {
    uint64_t start_ns;
};

/* Since the first nap. */
static inline uint64_t nap_elapsed_ns(const struct nap *nap)
{
    return nap->start_ns ? spin_clock_ns() - nap->start_ns : 0;
}

/* Spins at first, and then sleeps for an eighth of the time so far, so that the wait ends little
 * late. It is no cancellation point. */
static inline void nap_take(struct nap *nap)
{
    enum { SPIN_NS = 10000, LONGEST_NS = 1000000 };
    uint64_t elapsed_ns = nap_elapsed_ns(nap);
    if (!nap->start_ns)
        nap->start_ns = spin_clock_ns();
    if (elapsed_ns < SPIN_NS)
        spin_delay(&(struct ls_thread){0}, elapsed_ns / 8);
    else
        futex_nap(elapsed_ns / 8 < LONGEST_NS ? elapsed_ns / 8 : LONGEST_NS);
}

#endif
