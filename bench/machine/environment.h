/* What the kernel says of the machine and its settings. */
#ifndef BENCH_MACHINE_ENVIRONMENT_H
#define BENCH_MACHINE_ENVIRONMENT_H

#include "bench/machine/topology.h"

enum turbo { TURBO_UNKNOWN, TURBO_OFF, TURBO_ON };

/* What is unknown or absent is NULL or NAN. */
struct environment {
    char *cpu_model;
    char *os;
    char *governor; /* of the usable CPUs; "performance,powersave" where they differ */
    char *clock_source;
    const char *hypervisor;
    enum turbo turbo;
    double numa_balancing;    /* the kernel's mode; 0 is off */
    char *isolated_cpus;      /* that the scheduler keeps out of load balancing: "2-7,10" */
    char *deepest_idle_state; /* that a usable CPU may enter */
    double idle_exit_ns;      /* how long waking from that takes */
    char *glibc_tunables;     /* of this process */
    double memory_bytes;
    double cpu_quota; /* in CPUs */
};

/* For `root`, see sysfile.h. */
struct environment environment_read(const char *root, const struct topology *topology);
void environment_free(struct environment *environment);

#endif
