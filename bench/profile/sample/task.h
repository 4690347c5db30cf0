/* What can be read of another process's thread without stopping it. */
#ifndef BENCH_PROFILE_SAMPLE_TASK_H
#define BENCH_PROFILE_SAMPLE_TASK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

struct task {
    pid_t process, thread;
};

enum { NO_CALL = -1 };

struct call {
    long number; /* of the system call, or NO_CALL */
    uint64_t arguments[6];
    uint64_t sp, pc;
};

/* These are exact while the thread sleeps. Otherwise they lag by up to a time slice. */
struct task_times {
    uint64_t cpu_ns, queued_ns; /* on a CPU, and waiting for one */
    uint64_t turns;             /* how often it was given one */
};

enum task_state { TASK_GONE, TASK_HIDDEN /* from this user */, TASK_RUNNABLE, TASK_ASLEEP };

bool task_read_times(struct task task, struct task_times *times);
/* Fills in `call` for a thread that is asleep. */
enum task_state task_read_state(struct task task, struct call *call);
/* Returns how many bytes could be read. */
size_t task_read_memory(struct task task, uint64_t address, void *bytes, size_t count);

#endif
