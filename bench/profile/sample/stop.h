/* Stopping a thread for some microseconds with ptrace, so that it notices nothing.
 *
 * No signal is sent, and the thread is traced only while it is stopped. Its stop is never reaped,
 * so if this process dies the kernel resumes the thread with any signal that it was about to get.
 * A system call that the stop broke into is restarted, or made to transfer the rest of its data. */
#ifndef BENCH_PROFILE_SAMPLE_STOP_H
#define BENCH_PROFILE_SAMPLE_STOP_H

#include "bench/profile/sample/instructions.h"
#include "bench/profile/sample/task.h"

struct stopped {
    struct registers registers;
    struct call call; /* the system call that it is returning from, if any */
    int64_t result;
};

/* A transfer that a stop cut short, and that the thread is finishing under our eyes. */
struct remainder;

/* The stop is reported to waitid later. On failure errno says why. */
bool stop_request(pid_t thread);
/* `last_sleep` is the call in which the thread was last seen asleep. */
bool stop_read(struct task task, const struct call *last_sleep, struct stopped *stopped);
/* Resumes a thread whose stop waitid reported with `status`. `stopped` may be NULL. If the result
 * is not NULL, the thread is still traced, and its further stops go to stop_continue. */
struct remainder *stop_release(struct task task, int status, const struct stopped *stopped);
/* Returns NULL, having freed `remainder`, once the thread is no longer traced. */
struct remainder *stop_continue(struct remainder *remainder, int status);
/* Makes a thread that is finishing a transfer stop at once, and return what it has done. */
void stop_hurry(struct remainder *remainder);

#endif
