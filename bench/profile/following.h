/* The loop that follows a program: it samples, passes signals on, and reaps what ends. */
#ifndef BENCH_PROFILE_FOLLOWING_H
#define BENCH_PROFILE_FOLLOWING_H

#include "bench/profile/sample/sampler.h"

#include <signal.h>

struct following {
    /* The caller sets these four and zeroes the rest. */
    pid_t process;
    bool is_child;
    sigset_t awaited; /* as following_block_signals gives them */
    /* Called after each round. It may be NULL. */
    void (*after_round)(struct following *following);

    struct sampler *sampler; /* NULL while nothing is sampled */
    bool has_ended;          /* the process itself; its descendants may live on */
    int status;              /* its wait status, if it is a child */
    int interruption;        /* the last signal that asked us to stop, or 0 */
};

/* Blocks the signals that the loop waits for. They stay blocked: a second Ctrl-C must not cost the
 * profile that the first one ended. */
void following_block_signals(sigset_t *awaited, sigset_t *inherited);

/* Follows until `end_ns`, or until the program is over. If that is 0, descendants that outlive a
 * child are followed only while they are busy, and not for long. No thread is traced afterwards. */
void follow(struct following *following, uint64_t end_ns);

#endif
