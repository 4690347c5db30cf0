/* The one rule for when threads are stuck, in the conformance test and in a trial alike.
 *
 * A stall is no progress at all for the whole of the limit, although every thread had its chance:
 * each is asleep, or has spent CPU time in vain. On a busy machine, or with far more threads than
 * CPUs, the one that could go on may not have run, and that is not the lock's doing. Time is
 * counted in the watcher's own naps, so it does not pass while the machine or the process is
 * suspended. */
#ifndef BENCH_PROCESS_STALL_H
#define BENCH_PROCESS_STALL_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* The caller sets the first three fields and zeroes the rest. */
struct stall {
    pid_t process; /* all of its threads count, but for the one that watches */
    uint64_t limit_ns;
    uint64_t chance_ns; /* the CPU time that a thread must pass, as the kernel's ticks count */

    uint64_t progress, idle_ns;
    uint64_t hopeless_ns; /* for how long every thread has been seen to have had its chance */
    bool is_suspected;    /* progress has stopped for long enough to look at the threads */
    struct suspect *suspects;
    size_t suspect_count;
};

/* Call this after each nap. `progress` is any number that changes whenever a thread advances. */
bool stall_is_certain(struct stall *stall, uint64_t progress, uint64_t nap_ns);
void stall_free(struct stall *stall);

#endif
