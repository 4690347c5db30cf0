/* The lock is held only to claim a place, and threads copy their records side by side. The log then
 * has holes for a moment, and a checkpoint must wait until they are filled. */
#include "bench/workloads/log/log.h"

static void run(struct instance *instance, struct worker *worker)
{
    struct log *log = (struct log *)instance;
    struct log_writer *writer = log_writer(worker);
    while (worker_running(worker)) {
        struct log_record record = log_next_record(log, worker);
        worker_acquire(worker, log->lock);
        struct log_record *place = log_claim(log, worker);
        /* Relaxed: only a later holder of the lock reads it. */
        atomic_store_explicit(&writer->filling, true, memory_order_relaxed);
        worker_release(worker, log->lock);

        log_fill(log, place, &record, writer);
        atomic_store_explicit(&writer->filling, false, memory_order_release);
        worker_finish_op(worker);
    }
}

const struct design log_reserve = {
    .name = "reserve",
    .summary = "claims space under the lock, and copies the record outside it",
    .source = "Johnson, Pandis, Stoica, Athanassoulis and Ailamaki, Aether: a scalable approach to "
              "logging, VLDB 2010",
    .flags = DESIGN_PARALLEL,
    .parameters = LOG_USES,
    .create = log_create,
    .prepare = log_prepare,
    .run = run,
    .verify = log_verify,
};
