/* Results in memory: of a run in progress, of a file, or of several files side by side. Every
 * string here is printable UTF-8, but is otherwise whatever a user wrote. */
#ifndef BENCH_STORE_RESULTS_H
#define BENCH_STORE_RESULTS_H

#include "bench/machine/placement.h"
#include "bench/run/trial.h"

#include <jansson.h>

#define RESULTS_FORMAT "lockscale-results"
#define RESULTS_VERSION 1

/* One invocation of `lockscale run`. A plain file holds one, a merged file several. Only trials
 * of one run can be paired by round. */
struct result_run {
    char *label;     /* tells origins apart in tables and plots */
    unsigned origin; /* runs with one origin, such as shards on one machine, form one data set */
    /* Always objects, but any key may be missing or of another type. For `machine` see
     * machine_describe. `run` holds "version", "command", "suite", "started", "seed", "compiler",
     * "flags", "rounds", "precision", "memory", "elapsed_seconds", "calibration", "expect_failure",
     * "counters": {"available", "reason"}, "warnings": [{"check", "message", "advice"}] and
     * "boundaries": {PLACEMENT: [{"threads", "kind"}]}. */
    json_t *machine, *run;
};

struct result_case {
    char *workload, *design;
    char *lock;      /* with its settings and repeat: "two-phase:spin=2us", "futex#2" */
    char *placement; /* "" if not known */
    unsigned threads;
    unsigned *cpus; /* one per thread; NULL if not pinned or not known */
    /* inside_ns, outside_ns, ops_per_thread (fixed work only), and those that the design reads */
    struct values params;
    unsigned run, origin;
    bool oversubscribed;
    bool unsafe;      /* the lock or design does not exclude: never a winner or a recommendation */
    bool discredited; /* by a case that may since have been filtered out; see lineup_discredit */
    enum status status;
    char *reason;         /* NULL if ok */
    struct trial *trials; /* none unless ok; may be none in an interrupted run */
    size_t trial_count;
    struct latency *latency; /* NULL if not measured */
    /* Hardware events tax each context switch, so they are counted in trials of their own. */
    struct trial *event_trials;
    size_t event_trial_count;
};

struct results {
    bool met_profile; /* reading failed because a file is one */
    bool complete;
    struct result_run *runs;
    size_t run_count;
    unsigned origin_count;
    struct result_case *cases;
    size_t case_count;
    json_t *spellings; /* the reader's; may be NULL */
};

/* The parts of a case's identity. */
enum case_part {
    CASE_ORIGIN = 1 << 0,
    CASE_WORKLOAD = 1 << 1,
    CASE_DESIGN = 1 << 2,
    CASE_PLACEMENT = 1 << 3,
    CASE_PARAMS = 1 << 4,
    CASE_LOCK = 1 << 5,
    CASE_THREADS = 1 << 6,
    CASE_CPUS = 1 << 7, /* counts only under PLACEMENT_LISTED */
    CASE_IDENTITY = (1 << 8) - 1
};

/* Orders cases by the given parts, in the order of the enum. */
int case_compare(const struct result_case *a, const struct result_case *b, unsigned parts);
/* All cases sorted by `parts`, ties in their own order. The caller frees the array. Which cases
 * belong together is for analysis/groups.h to say. */
const struct result_case **results_sorted(const struct results *results, unsigned parts);

/* The runs and cases of one origin, as results of their own. They borrow all that a run or a case
 * points to, so results_free_view frees them. */
struct results results_view_of_origin(const struct results *results, unsigned origin);
void results_free_view(struct results *view);

/* Forgets all that was measured of a case. */
void case_drop_trials(struct result_case *result);
void case_free(struct result_case *result);
void results_free(struct results *results);

#endif
