/* Reads share the record's lock. They still write the lock, and so pass its line around. */
#include "bench/workloads/records/records.h"

static inline bool perform(const struct records *records, const struct records_op *op,
                           struct worker *worker)
{
    if (!op->reads)
        return records_perform_locked(records, op, worker);
    for (uint32_t i = 0; i < records->nested; i++)
        worker_acquire_shared(worker, records_lock(records, op->numbers[i]));
    bool agree = records_touch_in_place(records, op, LINES_GUARDED, worker);
    for (uint32_t i = records->nested; i-- > 0;)
        worker_release_shared(worker, records_lock(records, op->numbers[i]));
    return agree;
}

static void run(struct instance *instance, struct worker *worker)
{
    records_run(instance, worker, perform);
}

const struct design records_rw = {
    .name = "rw",
    .summary = "reads take the shared side",
    .flags = DESIGN_NEEDS_SHARED | DESIGN_PARALLEL,
    .parameters = RECORDS_USES,
    .unsuitable = records_unsuitable,
    .create = records_create,
    .prepare = records_prepare,
    .run = run,
    .verify = records_verify,
};
