/* What one trial measured. */
#ifndef BENCH_RUN_TRIAL_H
#define BENCH_RUN_TRIAL_H

#include "bench/base/histogram.h"
#include "bench/base/values.h"

enum status { STATUS_OK, STATUS_VIOLATION, STATUS_STALLED, STATUS_CRASHED, STATUS_SKIPPED };

/* Indexed by enum status; ends with NULL. */
extern const char *const status_names[];

static inline bool status_is_failure(enum status status)
{
    return status != STATUS_OK && status != STATUS_SKIPPED;
}

/* A cost is something that all threads together used while they were measured. Each row gives a
 * cost's constant and its key in files. A trial's process reports every cost in this table, and
 * the result file, the journal and the CSV of trials hold it. meter.c measures the costs of a
 * workload, and race.c those of a program. */
/* clang-format off */
#define EACH_COST(X) \
    X(COST_CPU_SECONDS, "cpu_seconds") \
    X(COST_VOLUNTARY_SWITCHES, "voluntary_switches") \
    X(COST_INVOLUNTARY_SWITCHES, "involuntary_switches") \
    X(COST_CYCLES, "cycles") \
    X(COST_INSTRUCTIONS, "instructions") \
    X(COST_CACHE_MISSES, "cache_misses") \
    /* end */
/* clang-format on */

#define COST_CONSTANT(constant, key) constant,
enum cost { EACH_COST(COST_CONSTANT) COST_KINDS };

/* The keys in a result file, indexed by enum cost. */
extern const char *const cost_names[COST_KINDS];

/* Whether a figure describes the steady state. Unknown for fixed work, and in older files. */
enum steadiness { STEADINESS_UNKNOWN, STEADINESS_SETTLED, STEADINESS_UNSETTLED };

/* What a trial under --rate saw. Times run from an operation's arrival to its end. */
enum { RESPONSE_P50, RESPONSE_P99, RESPONSE_P999, RESPONSE_MAX, RESPONSE_FIGURES };
struct response {
    double ns[RESPONSE_FIGURES]; /* NAN if nothing arrived */
    double backlog; /* operations that had arrived and not begun at the end; NAN if not known */
};

/* Indexed as `ns` is. */
extern const struct response_figure {
    const char *key;
    double quantile;
} response_figures[RESPONSE_FIGURES];

struct trial {
    unsigned round;
    double ops;                /* may be 0 */
    double seconds;            /* above 0 */
    double *thread_ops;        /* NULL if not known */
    unsigned thread_count;     /* of thread_ops */
    double costs[COST_KINDS];  /* NAN where not measured */
    struct values metrics;     /* the design's own; see verdict_metric */
    struct response *response; /* NULL in a closed loop */
    enum steadiness steadiness;
    /* The rest is known only where `slice_count`, `contended_ops` or `work_factor` is not 0. */
    unsigned slice_count;
    double *slice_rates;   /* operations a second in parts of the window of about equal length */
    double warmup_seconds; /* with the slices */
    double *contended_ops; /* fixed work: `thread_ops` when the first thread was done */
    /* The time that the calibrated work took at the end, divided by the time asked for. */
    double work_factor;
};

/* What the separate trials of --latency saw. Those of a case merge into one. */
struct latency {
    unsigned trials;
    struct histogram exclusive_wait, shared_wait;
    uint64_t acquisitions; /* exclusive ones */
    uint64_t handoffs;     /* those of them that followed another thread's */
    uint64_t longest_run;  /* most acquisitions of one lock by one thread in a row */
};

/* What each thread did while all of them competed, for fairness; NULL if that is not known. */
const double *trial_shares(const struct trial *trial, bool is_fixed_work);
/* Whether the trial's calibrated work was off by more than WORK_TOLERANCE. */
bool trial_work_was_off(const struct trial *trial);

void trial_free(struct trial *trial);
void latency_merge(struct latency *into, const struct latency *from);

#endif
