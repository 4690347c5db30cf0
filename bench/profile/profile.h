/* What a program's locks did in one run. Whatever is unknown is NAN or NULL. */
#ifndef BENCH_PROFILE_PROFILE_H
#define BENCH_PROFILE_PROFILE_H

#include "bench/base/text.h"

struct frame {
    char *function, *file;
    double line;
    char *module, *offset; /* the file's base name, and the address in it as "0x1a2b" */
};

struct stack {
    double wait_seconds;
    struct frame *frames; /* innermost first */
    size_t frame_count;
    size_t wrapper_count; /* so many of the first are lock wrappers; fewer than all */
};

/* Most waited for first. */
struct stacks {
    struct stack *items;
    size_t count;
};

/* These durations are in nanoseconds, and are estimated from samples. */
struct durations {
    double samples, mean, p50, p99;
    /* The mean and standard deviation with the longest hundredth cut down to p99. A thread that
     * loses its CPU now and then would otherwise decide both. */
    double usual_mean, usual_deviation;
};

/* One lock, or all that have one name. */
struct profile_lock {
    char *name, *kind;
    bool is_variable; /* or else it is named after the place where it was first taken */
    double count;
    double busiest_share; /* of the acquisitions, on the busiest single lock */
    double acquisitions, reads, contended, failed_tries, condition_waits;
    double threads;
    /* All waiting, and the parts of it that lay inside condition waits and between failed tries. */
    double wait_seconds, retake_seconds, retry_seconds;
    double longest_wait_seconds;
    char *longest_waiter;     /* the place of that wait */
    double read_cost_seconds; /* CPU time that readers lost, without waiting, on its cache line */
    double held_seconds, held_margin; /* the busiest lock, by writers; a 95% margin as a fraction */
    struct durations hold, read_hold, gap;
    double yielding_share, sleeping_share; /* of the holds */
    double sleep_ns, awake_hold_ns;        /* the mean of the holds that sleep, and of the rest */
    struct stacks waiters, holders;        /* the waiters include the readers, with their cost */
};

/* A lock that only sampling saw, or a place whose time is unexplained. */
struct sampled {
    char *name, *runtime, *advice;
    double wait_seconds, cpu_seconds;
    double samples;
    struct stacks waiters; /* each with both kinds of time */
};

/* Costliest first. */
struct sampled_list {
    struct sampled *items;
    size_t count;
};

/* Where the threads' time went, in seconds summed over them. Working includes waiting for a CPU. */
struct thread_time {
    double working, lock_wait, lock_cpu, idle, io, unexplained;
};

/* Starts as {0}. */
struct profile {
    char *command; /* quoted for a shell */
    char *ending;  /* as in "exited with status 1"; NULL after an exit with 0 */
    double seconds, cpu_seconds, thread_seconds;
    double threads, cpus;
    bool is_blind; /* the preloaded library was not in the program */
    struct strings notes;
    struct profile_lock *locks; /* costliest first */
    size_t lock_count;

    bool is_sampled; /* or else the rest is unknown */
    bool is_window;  /* of a longer run */
    bool is_server;  /* it listened on a socket, or did not end by itself */
    struct thread_time time;
    double busy_seconds, queued_seconds;
    struct sampled_list sampled, unexplained;
    struct strings doubts; /* sentences, each a reason why the program cannot be cleared */
};

#define RWLOCK_KIND "rwlock"

/* "function (file.c:12)", "function" or "libc.so.6+0x1a2b". The caller frees it. */
char *frame_describe(const struct frame *frame);
struct frame frame_copy(const struct frame *frame);
void frame_free(struct frame *frame);

/* The first outside the wrappers, or NULL if the stack is unknown. */
const struct frame *stack_place(const struct stack *stack);
/* Describes that frame. One without a name is followed by the nearest caller that has one, as in
 * "libcrypto.so.3+0x1a2b under EVP_MD_fetch". The caller frees it. */
char *stack_describe(const struct stack *stack);
void stack_free(struct stack *stack);
/* Takes the stack over, and merges it with one that has the same callers. */
void stacks_add(struct stacks *stacks, struct stack stack);
void stacks_sort(struct stacks *stacks);

/* The threads' time that the lock took: all waiting, and the readers' cost. */
double lock_cost_seconds(const struct profile_lock *lock);
/* Whether the readers' cost is the greater part of that. */
bool lock_costs_by_reading(const struct profile_lock *lock);

double sampled_seconds(const struct sampled *sampled);

void profile_sort(struct profile *profile);
void profile_free(struct profile *profile);

#endif
