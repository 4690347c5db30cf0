/* A suite and flags as a list of cases. Planning measures nothing, and works for any topology. */
#ifndef BENCH_PLAN_PLAN_H
#define BENCH_PLAN_PLAN_H

#include "bench/base/values.h"
#include "bench/machine/binding.h"
#include "bench/machine/cluster.h"
#include "bench/plan/catalog.h"
#include "bench/plan/suite.h"
#include "bench/plan/thread_layout.h"
#include "bench/plan/timing.h"
#include "bench/workloads/workload.h"

/* This name stands for a program's own locks. There is no code behind it. */
#define NATIVE_LOCK "native"
extern const struct ls_lock_ops native_lock;
/* The workload of every program. The name of the program stands for its design. */
extern const struct workload program_workload;

struct plan_case {
    const struct workload *workload;
    const struct design *design;
    const struct lock_choice *lock;
    const struct program *program; /* NULL for a workload of our own */
    const char *entry;             /* see plan_group */
    struct thread_layout layout;
    double values[MAX_PARAMETERS];
    uint64_t inside_ns, outside_ns;
    enum spread spread;
    uint64_t rate;                        /* of arrivals, per second; 0 in a closed loop */
    uint64_t ops_per_thread, duration_ns; /* one of them is 0; for a program, both */
    uint64_t warmup_ns;
    uint64_t timeout_ns; /* for a program: the longest that a trial may take, or 0 */
    /* Set by the user; otherwise a trial may lengthen the warm-up or the duration. */
    bool fixed_warmup, fixed_duration;
    uint64_t slice_ns;    /* how long the scheduler lets a thread run */
    enum cluster cluster; /* never CLUSTER_AUTO */
    bool latency;
    /* Nobody asked for its lock, so it is left out if the program takes no lock of that kind. */
    bool is_tentative;
    const char *skip_reason; /* NULL if it can run */
    /* A block is all the cases that may be compared with each other, and they run close together in
     * time. A scenario is the blocks that differ only in their threads. blocks_number numbers both,
     * and counts them in the plan. */
    unsigned block, scenario;
};

/* A plan_group owns what the cases of one group of a suite point to. */
struct plan_group {
    struct lock_choices locks;
    struct lock_choices shared_locks; /* if any, for the designs that need a shared mode */
    struct thread_layouts layouts;
    /* The rest is for a program. */
    struct program program;
    struct design design; /* only a name */
    /* Tells the program from others of the same name, or is NULL. */
    char *entry;
    /* Further locks, for cases in which each thread is known to have a CPU. */
    struct lock_choices roomy_locks;
    struct lock_choices rwlocks; /* what the `rwlock` of a lock in those lists points to */
    bool has_default_locks;
};

static inline bool plan_group_is_program(const struct plan_group *group)
{
    return group->program.command.count > 0;
}

/* Starts as {0}. */
struct plan {
    struct plan_case *cases;
    size_t case_count;
    unsigned block_count, scenario_count;
    unsigned rounds;    /* with a precision: the most that there may be */
    double precision;   /* 0: none */
    uint64_t budget_ns; /* 0: none */
    bool budget_is_implied;
    uint64_t seed;
    bool has_seed;
    enum shared_memory memory;
    enum cluster cluster; /* never CLUSTER_AUTO */
    bool counts_events;   /* the machine has hardware counters; see plan_trials */
    bool expect_failure;
    struct strings warnings;
    struct plan_group *groups;
    size_t group_count;
    struct lock_choices no_lock; /* for designs that take none */
};

/* Without a suite, the flags alone form a cross product. The caller frees `plan` even after a
 * failure. */
bool plan_build(struct plan *plan, const struct suite *suite, const struct selection *flags,
                const struct catalog *catalog, const struct topology *topology,
                struct error *error);
/* Keeps shard `index` of `count`, counted from 1. A block is never split between shards. Nor is a
 * scenario, if the shards then still take about equally long. */
void plan_shard(struct plan *plan, unsigned index, unsigned count);
/* Gives a budget that suits its cases to a plan that has a precision but no budget. */
void plan_imply_budget(struct plan *plan);
bool plan_has_programs(const struct plan *plan);
void plan_free(struct plan *plan);

/* What the design is told of the case. */
struct setup plan_case_setup(const struct plan_case *planned, const struct topology *topology);
/* Returns the timing of a case that runs for a duration. */
struct timing plan_case_timing(const struct plan_case *planned);
/* The "params" of a result file. The caller frees them. */
struct values plan_case_params(const struct plan_case *planned);
/* Appends everything that distinguishes the case from any other. */
void plan_case_identity(const struct plan_case *planned, struct text *out);
/* Whether it runs a lock or a design that is known to be wrong. */
bool plan_case_is_broken(const struct plan_case *planned);
bool plan_case_is_unsafe(const struct plan_case *planned);

static inline bool plan_case_is_native(const struct plan_case *planned)
{
    return planned->lock->ops == &native_lock && !planned->lock->rwlock;
}

/* Whatever would disturb the throughput is measured in trials of its own. */
enum trial_kind { TRIAL_THROUGHPUT, TRIAL_LATENCY, TRIAL_EVENTS, TRIAL_KINDS };
/* How many trials of one kind a case gets in the first `rounds` rounds. */
unsigned plan_trials(const struct plan *plan, const struct plan_case *planned, enum trial_kind kind,
                     unsigned rounds);

/* Whether the case's waiters will spin behind threads that have no CPU, so that each turn takes a
 * time slice. */
bool plan_case_convoys(const struct plan_case *planned);
/* The wall time that a trial, and the first rounds, should take. */
double plan_trial_ns(const struct plan_case *planned);
double plan_rounds_ns(const struct plan *plan, unsigned rounds);
/* Returns the wall time that the whole run should take. With a precision, that is an upper
 * bound. */
double plan_expected_ns(const struct plan *plan);

#endif
