/* What a workload and its designs give the driver.
 *
 * A trial runs in a process of its own: `create` on the main thread; `prepare` on each pinned
 * thread; one barrier; `run` on each thread; and, once all have returned, `verify` on the main
 * thread. Nothing is torn down. */
#ifndef BENCH_WORKLOADS_WORKLOAD_H
#define BENCH_WORKLOADS_WORKLOAD_H

#include "bench/base/text.h"
#include "bench/workloads/worker.h"

#define MAX_PARAMETERS 10
#define MAX_METRICS 8

enum parameter_kind {
    PARAMETER_COUNT,    /* a whole number */
    PARAMETER_PERCENT,  /* 0 to 100; the user may write 10 or 10% */
    PARAMETER_NUMBER,   /* any number */
    PARAMETER_DURATION, /* nanoseconds; result files add _ns to its name */
    PARAMETER_CHOICE    /* one of `names` only; result files hold the name */
};

struct named_value {
    const char *name;
    double value;
};

/* What --set can set. */
struct parameter {
    const char *name;
    const char *summary;
    enum parameter_kind kind;
    double initial, min, max;
    const struct named_value *names; /* words for values; NULL, or ends with a NULL name */
    const char *axis;                /* its title in a plot, if the name does not say enough */
    /* The metric of a design that shows what a higher value costs, or NULL. A sweep plots both. */
    const char *traded_for;
    /* Designs that do not read this parameter do another kind of operation than those that do, and
     * are not compared with them. */
    bool defines_operation;
};

/* A case, as a design sees it. The one given to `create` lasts as long as the trial. */
struct setup {
    unsigned threads;
    /* Distinct CPUs in use. If pinned, thread i shares one with thread i + cpu_count. */
    unsigned cpu_count;
    bool pinned;
    uint64_t ops_per_thread; /* fixed work; 0 when the trial runs for a duration */
    uint64_t duration_ns;    /* 0 for fixed work */
    uint64_t inside_ns, outside_ns;
    enum spread spread;
    double rate; /* of arrivals at all threads together, per second; 0 in a closed loop */
    double values[MAX_PARAMETERS]; /* in the order of the workload's parameters */
    const struct ls_lock_ops *lock;
    struct ls_config config;
    /* The rest is there only from `create` on. */
    uint64_t seed;
    struct arena *arena;           /* for shared data; for the main thread only */
    struct worker *const *workers; /* for `verify` and `explain_stall` only */
};

/* The stream of `seed` for `create` and `verify`; no thread has it. */
#define SETUP_STREAM UINT64_MAX

/* A free lock on cache lines of its own. */
struct ls_lock *setup_new_lock(const struct setup *setup);
/* For locks within nodes or arrays: the bytes that one takes, a multiple of its alignment
 * (ls_lock_alignment), and making one in zeroed memory. */
size_t setup_lock_size(const struct setup *setup);
struct ls_lock *setup_place_lock(const struct setup *setup, void *memory);
/* Operations that all threads have finished, warm-up included. */
uint64_t setup_total_ops(const struct setup *setup);

/* What verification saw. */
struct verdict {
    bool violated;
    char reason[512];
    size_t metric_count;
    struct {
        char name[40];
        double value;
    } metrics[MAX_METRICS];
};

/* Says what was wrong, with figures. The first violation stands. */
PRINTF_LIKE(2) void verdict_violation(struct verdict *verdict, const char *format, ...);
/* Reports a figure of the whole trial, warm-up included, so prefer rates (`retries_per_op`) to
 * totals. A case's summary takes the maximum of max_*, the minimum of min_* and the median of the
 * others. A name that ends in _ns is a time. */
void verdict_metric(struct verdict *verdict, const char *name, double value);

/* Unless they are equal, a violation such as "lost 18,204 of 2,000,000 updates". */
void verdict_expect_count(struct verdict *verdict, uint64_t found, uint64_t expected,
                          const char *things);
/* Unless `faults` is 0, a violation such as "3 of 1,000 reads" followed by `what`. */
void verdict_expect_none(struct verdict *verdict, uint64_t faults, uint64_t total,
                         const char *what);
/* Reports `part` / `whole`, or nothing if `whole` is 0. */
void verdict_rate(struct verdict *verdict, const char *name, uint64_t part, uint64_t whole);

/* A design's shared state. Each design casts it to its own type. */
struct instance;

enum design_flag {
    DESIGN_NO_LOCK = 1 << 0,      /* runs once, under the lock name "none" */
    DESIGN_ONE_CPU = 1 << 8,      /* all threads are pinned to the first CPU */
    DESIGN_NEEDS_TRY = 1 << 1,    /* try_acquire */
    DESIGN_NEEDS_SHARED = 1 << 2, /* acquire_shared */
    DESIGN_PARALLEL = 1 << 4,     /* critical sections overlap; for the plan's estimate only */
    DESIGN_CORE_TO_CORE =
        1 << 5,            /* on two CPUs, an operation is one cache line passing between them */
    DESIGN_BROKEN = 1 << 3 /* a known bug on show; runs only when named */
};

/* The name of a workload's design with one lock around everything. The others are read against it.
 */
#define PLAIN_DESIGN "single"

#define USES(parameter_index) (1U << (parameter_index))

struct design {
    const char *name;
    const char *summary;
    const char *source;     /* the paper, or NULL */
    const char *concession; /* what it gives up for its speed, in a few words, or NULL */
    unsigned flags;         /* of enum design_flag */
    unsigned parameters;    /* USES() of each one that it reads; sweeps of the others pass it by */
    /* Optional. Why this case is to be skipped (a static string), or NULL. Called while planning,
     * for every case, so it is quick. */
    const char *(*unsuitable)(const struct setup *setup);
    /* Optional, and likewise. What the case does otherwise than its parameters say, or NULL. */
    const char *(*caveat)(const struct setup *setup);
    struct instance *(*create)(const struct setup *setup);
    /* Optional. Sets up `worker->local` from `worker->arena`. */
    void (*prepare)(struct instance *instance, struct worker *worker);
    /* Returns soon after worker_running turns false. Threads stop at different moments, so one
     * that leaves must not strand another that waits for it. */
    void (*run)(struct instance *instance, struct worker *worker);
    /* Ends, without a crash, whatever a broken lock did to the data. */
    void (*verify)(struct instance *instance, const struct setup *setup, struct verdict *verdict);
    /* Optional. Says who holds and awaits what, while the threads are stuck. Takes no lock. */
    void (*explain_stall)(struct instance *instance, const struct setup *setup, struct text *out);
};

/* Defines `table` for `workload.designs`. `EACH(X)` applies X to the name of each design's struct,
 * so that one line both declares and lists a design. */
#define DESIGN_TABLE(table, EACH)                                                                  \
    EACH(DESIGN_DECLARATION) static const struct design *const table[] = {EACH(DESIGN_ENTRY) NULL}
#define DESIGN_DECLARATION(name) extern const struct design name;
#define DESIGN_ENTRY(name) &(name),

enum workload_flag {
    WORKLOAD_BASIC = 1 << 0,      /* among those that run when no workload is named */
    WORKLOAD_ON_REQUEST = 1 << 1, /* not among "all" */
    WORKLOAD_PACED = 1 << 2,      /* a timer sets its throughput, so that it ranks nothing */
    WORKLOAD_TRIVIAL = 1 << 4,    /* without --inside and --outside, its loop is empty */
    WORKLOAD_INDEPENDENT =
        1 << 3, /* no operation needs a later one, so they may arrive at a rate */
    /* Each design does work of its own, so designs are never compared, and a lock's failure under
     * one says nothing about the others. */
    WORKLOAD_SEPARATE_DESIGNS = 1 << 5,
    /* A trial runs to its own end and yields one figure: a rate, or the time of one operation. */
    WORKLOAD_SELF_TIMED = 1 << 6,
    WORKLOAD_UNPINNED = 1 << 7 /* its threads are not pinned unless the user asks for that */
};

struct workload {
    const char *name;
    const char *summary;
    const char *operation; /* what counts as one */
    const char *verified;
    unsigned flags;                      /* of enum workload_flag */
    const struct parameter *parameters;  /* NULL, or ends with a NULL name */
    const struct design *const *designs; /* ends with NULL */
    const char *baseline; /* the lock that `compare` takes if the user names none, or NULL */
};

/* Ends with NULL. */
extern const struct workload *const workloads[];

#endif
