/* A scene in which threads take locks at random for a while. */
#ifndef BENCH_CHECK_STRESS_H
#define BENCH_CHECK_STRESS_H

#include "bench/check/probe.h"

struct stress {
    const char *scene;
    uint32_t threads; /* fewer if the lock takes fewer */
    uint64_t duration_ns;
    bool yields;   /* threads dawdle, yield and sleep, inside and outside */
    bool signals;  /* which interrupt sleeps, and take the CPU away in the middle of the lock */
    bool tries;    /* some acquisitions are tries, if the lock has them */
    bool shares;   /* likewise for shared mode */
    bool nests;    /* threads hold several locks, and release them in any order */
    bool impolite; /* spinners keep their CPUs, even if others need them */
    bool cold;     /* stores that miss the cache hold a release up in the store buffer */
    /* No thread acquires again until all have, so no later release makes up for a lost wake-up. */
    bool lockstep;
};

void stress_run(struct probe *probe, const struct stress *stress);
/* The usual stress: a few threads, amid yields and signals. */
struct stress stress_disturbed(const struct probe *probe, const char *scene);

#endif
