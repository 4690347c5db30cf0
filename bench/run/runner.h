/* A case to a trial, as the driver sees it. */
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
    struct speed *speeds;         /* for each of the topology's CPUs, as the trials find it */
};

/* Call it once the plug-ins are loaded, and before the plan is built: see nursery.h. */
bool runner_start(struct runner *runner, const struct topology *topology, struct error *error);
/* Times the work of --inside and --outside on each kind of CPU. */
bool runner_calibrate(struct runner *runner, struct error *error);
/* Ends any trial in progress, and waits until its process is gone. Takes a {0} too. */
void runner_stop(struct runner *runner);

struct outcome {
    /* STATUS_SKIPPED: the environment refused something, such as memory or a thread. */
    enum status status;
    bool is_final; /* or else the case cannot work, and there is no use in trying it again */
    struct error reason;
    enum trial_kind kind;
    struct trial trial;            /* of an ok trial, but for latency; the caller frees it */
    const struct latency *latency; /* of an ok latency trial; good until the next trial */
};

/* One trial at a time: begin it, wait until it is over, and collect it. */
void runner_begin(struct runner *runner, const struct trial_request *request);
/* False if the trial goes on after `milliseconds`, or after a signal. */
bool runner_wait(struct runner *runner, int milliseconds);
/* The operations that it has finished, as of a moment ago. */
uint64_t runner_ops_so_far(const struct runner *runner);
/* It then ends soon, and its outcome means nothing. */
void runner_cancel(struct runner *runner);
/* False if the runner is of no more use, because its process died. */
bool runner_collect(struct runner *runner, struct outcome *outcome, struct error *error);

#endif
