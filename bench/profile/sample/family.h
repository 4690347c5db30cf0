/* The threads of a process and of its descendants, as they come and go. */
#ifndef BENCH_PROFILE_SAMPLE_FAMILY_H
#define BENCH_PROFILE_SAMPLE_FAMILY_H

#include "bench/profile/sample/spots.h"
#include "bench/profile/sample/stop.h"

struct watched_process {
    pid_t id;
    struct space space;
    size_t thread_count;
};

struct watched_thread {
    struct task task;
    struct watched_process *process;
    enum task_state state;
    struct task_times times;
    uint64_t looked_ns, changed_ns; /* when `times` was last read, and last differed */
    /* Time that has passed and is not yet credited to a spot. */
    double cpu_debt, sleep_debt;
    uint64_t sampled_turns; /* times.turns when it was last stopped */
    struct call last_sleep;
    struct spot *spot;      /* where it sleeps, while it does */
    struct spot *last_wait; /* the last futex or pause at which it slept */
    uint64_t stack_hash;    /* of `last_wait`, if that took a stop */
    bool may_have_children;

    uint64_t stop_requested_ns; /* 0 unless it is traced */
    struct remainder *remainder;
    uint64_t spared_until_ns; /* it is not stopped before then */
};

/* The caller sets `root` and `omits_root`, and zeroes the rest. */
struct family {
    pid_t root;
    bool omits_root; /* which is this process */
    struct watched_process **processes;
    size_t process_count;
    struct watched_thread **threads; /* in the order of their ids */
    size_t thread_count;
    size_t threads_seen, processes_seen;
};

/* Adds the threads that are new. The time that they have already used counts only if `is_new`. */
void family_discover(struct family *family, bool is_new);
struct watched_thread *family_find(const struct family *family, pid_t thread);
/* Drops the threads whose state is TASK_GONE, unless they are traced. */
void family_prune(struct family *family);
/* What its processes have used so far, with their threads and children that have ended. */
double family_cpu_seconds(const struct family *family);
void family_free(struct family *family);

#endif
