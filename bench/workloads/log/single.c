/* The lock is held while the record is copied, so the critical section grows with the record. */
#include "bench/workloads/log/log.h"

static void run(struct instance *instance, struct worker *worker)
{
    struct log *log = (struct log *)instance;
    while (worker_running(worker)) {
        struct log_record record = log_next_record(log, worker);
        worker_acquire(worker, log->lock);
        log_fill(log, log_claim(log, worker), &record, log_writer(worker));
        worker_release(worker, log->lock);
        worker_finish_op(worker);
    }
}

const struct design log_single = {
    .name = PLAIN_DESIGN,
    .summary = "claims space and copies the record under one lock",
    .parameters = LOG_USES,
    .create = log_create,
    .prepare = log_prepare,
    .run = run,
    .verify = log_verify,
};
