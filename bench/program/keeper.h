/* The process that starts the commands of one trial, reads their output, and leaves none of their
 * processes behind: at the end, and however the driver dies. */
#ifndef BENCH_PROGRAM_KEEPER_H
#define BENCH_PROGRAM_KEEPER_H

#include "bench/machine/placement.h"
#include "bench/program/stream.h"

#include <sys/types.h>

enum role { ROLE_PREPARE, ROLE_PROGRAM, ROLE_CLIENT, ROLE_COUNT };

/* A command, in a session of its own. */
struct task {
    pid_t id; /* 0 before its start */
    bool has_ended;
    int wait_status;
    uint64_t start_ns, end_ns;
    struct stream out, err;
};

/* The resources that the program and its children used. */
struct usage {
    double cpu_seconds, voluntary_switches, involuntary_switches;
    double peak_bytes; /* resident, of the largest process */
};

struct keeper {
    int lifeline; /* closes when the driver gives up or dies */
    int signals;
    struct task tasks[ROLE_COUNT];
    struct usage usage;
};

struct launch {
    char *const *words;              /* ends with NULL */
    const struct strings *variables; /* see preloading_apply; or NULL */
    struct cpu_order cpus;           /* none: it is not confined */
    const regex_t *pattern;          /* or NULL */
    bool wants_digest;
};

/* Makes the calling process, just forked, the keeper. */
bool keeper_begin(struct keeper *keeper, int lifeline, struct error *error);
/* False if the machine refused. A command that cannot be run ends with status 127. */
bool keeper_start(struct keeper *keeper, enum role role, const struct launch *launch,
                  struct error *error);
/* Reads output until a task ends or the clock reaches `until_ns`; false for the latter. It ends the
 * process if the lifeline closes. */
bool keeper_wait(struct keeper *keeper, uint64_t until_ns);
/* Waits until no process is left, or until `until_ns`. Returns whether any is left. */
bool keeper_linger(struct keeper *keeper, uint64_t until_ns);
/* Asks every process to end, and gives them until `until_ns`. */
void keeper_terminate(struct keeper *keeper, uint64_t until_ns);
/* Kills every process, and takes the rest of their output. */
void keeper_end(struct keeper *keeper);

#endif
