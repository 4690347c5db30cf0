/* The driver's side of a trial: it orders one for a case, waits for it and collects the outcome. */
#ifndef BENCH_RUN_RUNNER_H
#define BENCH_RUN_RUNNER_H

#include "bench/plan/plan.h"
#include "bench/run/speed.h"
#include "bench/run/trial.h"

#include <sys/types.h>

struct trial_request {
    const struct plan_case *planned;
    enum shared_memory memory;
    uint64_t seed;
    enum trial_kind kind;
};

struct runner {
    const struct topology *topology;
    struct mailbox *mailbox;
    pid_t nursery;
    int channel;
    struct trial_request request; /* the latest */
    double *steps_per_ns;         /* for each kind of CPU, once calibrated */
    struct speed *speeds;         /* for each CPU of the topology, as the trials have sampled it */
};

/* Call it once the plug-ins are loaded, and before the plan is built: see nursery.h. */
bool runner_start(struct runner *runner, const struct topology *topology, struct error *error);
/* Times the work of --inside and --outside on each kind of CPU. */
bool runner_calibrate(struct runner *runner, struct error *error);
/* Ends any trial in progress, and waits until its process is gone. The runner may be {0}. */
void runner_stop(struct runner *runner);

struct outcome {
    /* STATUS_SKIPPED: the environment refused something, such as memory or a thread. */
    enum status status;
    bool is_final; /* the case can never work, so it is not tried again */
    struct error reason;
    enum trial_kind kind;
    /* Set for an ok trial, except one of latency; the caller frees it. */
    struct trial trial;
    const struct latency *latency; /* of an ok latency trial; good until the next trial */
};

/* One trial at a time: begin it, wait until it is over, and collect it. */
void runner_begin(struct runner *runner, const struct trial_request *request);
/* Returns false if the trial is still running after `milliseconds`, or if a signal came. */
bool runner_wait(struct runner *runner, int milliseconds);
/* Returns the operations that the trial had finished a moment ago. */
uint64_t runner_ops_so_far(const struct runner *runner);
/* Makes the trial end soon. Its outcome then means nothing. */
void runner_cancel(struct runner *runner);
/* False if the runner is of no more use, because its process died. */
bool runner_collect(struct runner *runner, struct outcome *outcome, struct error *error);

#endif
