/* The one definition of which cases belong together. From the widest group in:
 *
 *   operation  one workload's cases that do the same kind of operation; each program is its own
 *   job        an operation, for a duration or as fixed work, and in a closed or an open loop
 *   family     a job in one origin and placement: a table of `show`
 *   scenario   a family under one set of conditions
 *   block      a scenario at one thread count, on the same CPUs: all cases that may be compared
 *   cell       a block's cases that differ only in their lock
 *   series     a scenario's cases that differ only in their threads
 *
 * The parameters that all of a job carry are its conditions, and so is the spread; those that only
 * some designs read (sloppy's threshold) are those designs' settings. */
#ifndef BENCH_ANALYSIS_GROUPS_H
#define BENCH_ANALYSIS_GROUPS_H

#include "bench/analysis/stats/summary.h"
#include "bench/analysis/traits.h"

struct grouped_case {
    const struct result_case *result;
    struct values conditions, settings; /* the case's parameters, split; the strings are its own */
    struct estimate throughput;
    bool unsettled; /* as case_is_unsettled says, which takes a while */
    /* Each group is identified by the index in the file of its first case, so sorting by these
     * keeps the file's order. A variant is one design, lock and set of settings within a family. */
    size_t operation, job, family, variant;
    /* Its lock, or its design if that takes none, failed verification or crashed in some case of
     * this origin. A program's failures count for that program alone. */
    bool discredited;
    /* A case competes if it is safe, not discredited and not paced, and has trials or stalled. The
     * two sizes count the cases that compete in its cell and in its block. */
    bool competes;
    size_t cell_size, block_size;
    bool starred; /* see cases_star */
};

struct cases {
    struct grouped_case *items;
    size_t count;
};

enum group_part {
    BY_OPERATION = 1 << 0,
    BY_JOB = 1 << 1,
    BY_FAMILY = 1 << 2,
    BY_CONDITIONS = 1 << 3,
    BY_DESIGN = 1 << 4, /* and by its settings */
    BY_VARIANT = 1 << 5,
    BY_THREADS = 1 << 6, /* and by CPUs, where they were listed */
    BY_LOCK = 1 << 7,
    BY_SCENARIO = BY_FAMILY | BY_CONDITIONS,
    BY_SERIES = BY_SCENARIO | BY_VARIANT,
    BY_BLOCK = BY_SCENARIO | BY_THREADS,
    BY_CELL = BY_BLOCK | BY_DESIGN
};

/* Every case, sorted BY_FAMILY. `results` must outlive it. */
struct cases cases_of(const struct results *results);
void cases_free(struct cases *cases);
/* Notes in the cases themselves which are discredited, so that no filter can clear a lock. */
void cases_discredit(struct results *results);
/* Returns a copy that can be sorted in another way. It borrows from `cases`; the caller frees
 * `items`. */
struct cases cases_copy(struct cases cases);

/* Orders by the given parts, in the order of the enum. */
int group_order(const struct grouped_case *a, const struct grouped_case *b, unsigned parts);
/* Ties keep the order of the file. */
void cases_sort(struct cases cases, unsigned parts);
/* Steps `group`, which starts as {0}, to the next run of neighbours in `whole` that agree in
 * `parts`. A group is a view, and is not freed. */
bool cases_next_group(struct cases whole, unsigned parts, struct cases *group);

/* The throughput in units that are the same at every thread count; see case_work_per_operation. */
struct estimate case_rate_of_work(const struct grouped_case *member);

/* A sweep is a series along a numeric parameter: the cases that differ only in its value. Sorting
 * leaves each sweep's cases together and ascending; one that lacks the parameter stands alone. */
void cases_sort_sweeps(struct cases cases, const char *parameter);
bool cases_next_sweep(struct cases whole, const char *parameter, struct cases *sweep);

/* Designs are compared under the same lock. So they meet once for each lock under which several of
 * them ran, and the designs that take no lock join each meeting. If no lock has several designs,
 * those without a lock meet the design of each lock; and if there is no lock, they meet each other.
 */
struct meetings {
    struct cases *under; /* for each meeting, its cases that have a lock; the caller frees this */
    size_t count;
    struct cases lock_free;
};

/* `cases` differ only in their design and lock. They get sorted, and the meetings point into them.
 */
struct meetings meetings_of_designs(struct cases cases);

/* Whether a picture of this case's job needs the design in its name, because the workload's name
 * alone would suggest another job. That is so for a program, and for a design such as list/push
 * where the workload's usual operation was measured too. */
bool cases_is_side_job(struct cases cases, const struct grouped_case *member);

/* Whether the job's cases are read as times. case_is_timed needs a trial, so this asks the first
 * case that has one. */
bool cases_is_timed(struct cases job);

/* The table of metrics, with those that the designs of these cases report. */
struct metric_set cases_metrics(struct cases cases);

#endif
