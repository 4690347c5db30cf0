/* Reads and writes alike take the record's lock. */
#include "bench/workloads/records/records.h"

static void run(struct instance *instance, struct worker *worker)
{
    records_run(instance, worker, records_perform_locked);
}

const struct design records_exclusive = {
    .name = "exclusive",
    .summary = "every operation takes the lock",
    .parameters = RECORDS_USES,
    .unsuitable = records_unsuitable,
    .create = records_create,
    .prepare = records_prepare,
    .run = run,
    .verify = records_verify,
};
