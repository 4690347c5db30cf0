/* Watching the threads of other processes from outside, in rounds.
 *
 * The scheduler's own counts say how long each thread ran and slept. Samples say only where: the
 * time that has passed since a thread's last sample of a kind goes to the spot of its next. A
 * sleeper's stack is read while it sleeps, and a running thread is stopped for a moment. */
#ifndef BENCH_PROFILE_SAMPLE_SAMPLER_H
#define BENCH_PROFILE_SAMPLE_SAMPLER_H

#include "bench/base/error.h"
#include "bench/base/random.h"
#include "bench/profile/sample/family.h"

enum { KNOWN_WORDS = 4096 };
/* From this many samples of running threads on, they stand for all CPU time of the threads seen. */
#define REPRESENTATIVE_STOPS 10

struct sampler {
    struct family family;
    struct spots spots;
    struct image *images;

    double stops;
    /* Summed over the threads. A thread is hidden if this user may not look at it. */
    double thread_seconds, cpu_seconds, queued_seconds, hidden_seconds;
    double busy_seconds;  /* in which any thread ran, or waited for a disk */
    bool saw_company;     /* a process had several threads, or several ran side by side */
    struct error refusal; /* why a thread could not be read or stopped; empty if all could */

    uint64_t round_ns, busy_ns, next_discovery_ns, interval_ns, own_cpu_ns;
    double round_cost_ns, excess_ns; /* own CPU time: of a usual round, and beyond our share */
    struct random random;
    size_t traced_count;
    struct snapshot snapshot;
    /* The operands of atomic instructions, by a hash of their address. */
    struct known_word {
        struct task first_user;
        uint64_t address;
        bool is_shared;
    } words[KNOWN_WORDS];
};

/* Fails, naming the setting, if the kernel does not let this user sample the process. */
bool sampler_may_watch(pid_t process, struct error *error);

/* Watches `root` and its descendants, or only the latter if `root` is this process. What they have
 * done so far counts only if `is_new`. */
struct sampler *sampler_new(pid_t root, bool is_new);
/* Looks at the threads once, and returns when to do so again. */
uint64_t sampler_round(struct sampler *sampler);
/* The caller passes on what waitid reports of a thread: its stop, unreaped, or its end. */
void sampler_take_stop(struct sampler *sampler, pid_t id, int status);
void sampler_take_end(struct sampler *sampler, pid_t id);
/* Asks the threads that are still traced to stop at once, so that they can be let go. */
void sampler_hurry(struct sampler *sampler);
/* Looks at every thread for a last time, and stops none. */
void sampler_finish(struct sampler *sampler);
void sampler_free(struct sampler *sampler);

#endif
