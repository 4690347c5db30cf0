/* One execution of a program: what prepares it, the program, and its client if it is a server. */
#ifndef BENCH_PROGRAM_EXECUTION_H
#define BENCH_PROGRAM_EXECUTION_H

#include "bench/program/keeper.h"

#include <signal.h>

struct execution_order {
    struct launch program;  /* with a client, its pattern and its digest are the client's */
    char *prepare, *client; /* shell commands, or NULL */
    uint64_t limit_ns;      /* on all but the preparation; 0: none */
};

enum execution_end {
    EXECUTION_FINISHED,
    EXECUTION_FAILED,
    EXECUTION_TOO_LONG,
    EXECUTION_UNABLE /* the machine refused a process or a pipe */
};

struct execution {
    enum execution_end end;
    struct error reason; /* if it failed, or was unable */
    uint64_t timed_ns;   /* of the program, or of its client */
    uint64_t total_ns;   /* what the limit is on */
    struct usage usage;
    bool detached; /* the program ended, but left processes that went on with its work */
    /* The rest is of the command that was timed, or else of the one that failed. */
    uint64_t output_length, output_digest; /* of stdout */
    struct capture match;                  /* the last on stdout, or else on stderr */
    char last_lines[720];
};

/* False after an error, or if `*interrupted` turned non-zero. No process is left either way. */
bool execution_run(const struct execution_order *order, const volatile sig_atomic_t *interrupted,
                   struct execution *execution, struct error *error);

#endif
