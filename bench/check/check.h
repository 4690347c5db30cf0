/* The conformance test: does a lock do what every lock must, and what this one claims?
 *
 * Each property is tried in a child process under a watchdog. No verdict rests on how fast the
 * machine is: a busy one makes the test slower or weaker, and never makes it wrong. */
#ifndef BENCH_CHECK_CHECK_H
#define BENCH_CHECK_CHECK_H

#include "locks/lock.h"

/* The properties go from the simplest up, so that the first to fail is the best clue. */
enum check_property {
    CHECK_ONE_THREAD,
    CHECK_EXCLUSION,
    CHECK_WAKE_UP,
    CHECK_PROGRESS,
    CHECK_TRY_ACQUIRE,
    CHECK_NESTING,
    CHECK_READERS,
    CHECK_ARRIVAL_ORDER,
    CHECK_BOUNDED_WAITING,
    CHECK_NUMA,
    CHECK_LARGE_MACHINE,
    CHECK_SIMULATED,
    CHECK_PROPERTIES
};

/* The first five are named like the statuses of a case. */
enum check_status {
    CHECK_OK,
    CHECK_VIOLATION,
    CHECK_STALLED,
    CHECK_CRASHED,
    CHECK_SKIPPED,   /* not claimed, or not tried */
    CHECK_UNDECIDED, /* tried, but the time ran out before either verdict */
    CHECK_UNABLE     /* the machine refused a process, a thread or memory: no fault of the lock */
};

struct check_finding {
    enum check_status status;
    uint64_t acquisitions;
    char detail[320]; /* what was seen; may be empty for CHECK_OK */
};

/* A shared object with the lock's code, instrumented for the simulated machine. */
struct check_module {
    const unsigned char *bytes;
    size_t size;          /* 0 if there is none, */
    const char *why_none; /* and then the reason, or NULL */
};

/* A module calls this in place of instructions that the simulated machine would not notice. */
#define CHECK_ASSEMBLY_SYMBOL "lockscale_assembly"
/* It calls this before an update that is a full barrier, which ThreadSanitizer's calls cannot say.
 */
#define CHECK_BARRIER_SYMBOL "lockscale_full_barrier"

struct check_subject {
    const struct ls_lock_ops *ops;
    const uint64_t *settings;   /* LS_MAX_SETTINGS of them, or NULL for the initial values */
    struct check_module module; /* a built-in lock needs none */
};

struct check_effort {
    uint64_t duration_ns; /* of each stress */
    uint64_t stall_ns;    /* without any progress */
    uint64_t overtakes;   /* a waiter that is overtaken this often counts as starved */
    uint32_t cpus;        /* to size the stresses for; 0: those that the process may use */
    uint32_t max_cpus;    /* a limit on those; 0: none */
    uint32_t waiters;     /* in the longest queue; 0: that is not tried */
    uint64_t steps;       /* of the search on the simulated machine; likewise */
};

#define CHECK_TRACE_STEPS 256
#define CHECK_STEP_CALLS 6

/* Where a failure on the simulated machine can happen. After the first, a search with the ordering
 * of x86 found none. */
enum check_reach {
    CHECK_ON_X86,
    CHECK_ON_WEAK_MEMORY,
    CHECK_IN_C11 /* a plain read races with an atomic write, which only a compiler can punish */
};

/* An execution in which a lock fails on the simulated machine. */
struct check_trace {
    uint64_t seed; /* 0 if there is none */
    char scene[256];
    enum check_reach reach;
    size_t left_out, count; /* the first steps are left out if there are too many */
    struct check_step {
        char thread[8], action[200];
        size_t calls[CHECK_STEP_CALLS]; /* addresses in the module's file, innermost first, or 0 */
        char source[64];                /* left empty, for whoever can look those up */
    } steps[CHECK_TRACE_STEPS];
};

struct check_report {
    struct check_finding findings[CHECK_PROPERTIES];
    enum check_property decisive; /* the finding that stands for the lock as a whole */
    struct check_trace trace;
};

#define CHECK_DURATION_NS UINT64_C(150000000)
#define CHECK_STALL_NS UINT64_C(5000000000)
extern const struct check_effort check_default_effort;

const char *check_property_name(enum check_property property);
const char *check_status_name(enum check_status status);

static inline bool check_is_failure(enum check_status status)
{
    return status == CHECK_VIOLATION || status == CHECK_STALLED || status == CHECK_CRASHED;
}

struct check_module check_builtin_module(void);
/* The subject's own module, or that of the built-in locks if it is one of them. */
struct check_module check_module_of(const struct check_subject *subject);

/* These three fork, so the caller must have only one thread. */
void check_property(const struct check_subject *subject, enum check_property property,
                    const struct check_effort *effort, struct check_finding *finding);
/* CHECK_SIMULATED, with only the execution of `seed` unless that is 0. `trace` may be NULL, and is
 * written only after a failure. */
void check_explore(const struct check_subject *subject, const struct check_effort *effort,
                   uint64_t seed, struct check_finding *finding, struct check_trace *trace);
/* Tries every property, but none on real threads after a stall: each would wait as long again. */
void check_lock(const struct check_subject *subject, const struct check_effort *effort,
                struct check_report *report);

#endif
