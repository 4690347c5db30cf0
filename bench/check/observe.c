#include "bench/check/observe.h"

#include <sched.h>

/* Four times what Linux can be built for; one cpu_set_t holds only 1,024. */
#define MAX_CPUS 32768

struct cpus {
    cpu_set_t sets[MAX_CPUS / CPU_SETSIZE];
};

uint64_t observe_clock(clockid_t clock)
{
    struct timespec time;
    if (clock_gettime(clock, &time) != 0)
        return 0;
    return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}

uint64_t observe_now(void)
{
    return observe_clock(CLOCK_MONOTONIC);
}

void observe_nap(uint64_t nanoseconds)
{
    struct timespec time = {(time_t)(nanoseconds / SECOND), (long)(nanoseconds % SECOND)};
    nanosleep(&time, NULL);
}

/* Returns how many there are, or 0 if the kernel will not say. */
static uint32_t allowed_cpus(struct cpus *cpus)
{
    if (sched_getaffinity(0, sizeof *cpus, cpus->sets) != 0)
        return 0;
    return (uint32_t)CPU_COUNT_S(sizeof *cpus, cpus->sets);
}

uint32_t observe_cpus(void)
{
    struct cpus cpus;
    uint32_t count = allowed_cpus(&cpus);
    return count ? count : 1;
}

void observe_confine(uint32_t count)
{
    struct cpus allowed, kept = {0};
    uint32_t total = allowed_cpus(&allowed);
    if (total <= count)
        return;
    /* Counting from the present CPU keeps checks that run side by side off each other's CPUs. */
    size_t first = (size_t)sched_getcpu();
    for (size_t step = 0, rank = 0, taken = 0; step < MAX_CPUS && taken < count; step++) {
        size_t cpu = (first + step) % MAX_CPUS;
        if (CPU_ISSET_S(cpu, sizeof allowed, allowed.sets) && rank++ == taken * total / count) {
            CPU_SET_S(cpu, sizeof kept, kept.sets);
            taken++;
        }
    }
    sched_setaffinity(0, sizeof kept, kept.sets);
}
