/* A read takes no lock and writes nothing. It starts again if a write overlapped it, so long reads
 * among frequent writes may never finish. */
#include "bench/workloads/records/records.h"
#include "bench/workloads/version.h"

static inline uint32_t *version_of(const struct records *records, const struct records_op *op,
                                   uint32_t index)
{
    return &records_lines(records, op->numbers[index])->version;
}

static inline bool read_records(const struct records *records, const struct records_op *op,
                                struct worker *worker)
{
    const uint32_t nested = records->nested;
    for (;; records_tally(worker)->retries++) {
        uint32_t versions[MOST_NESTED];
        for (uint32_t i = 0; i < nested; i++)
            versions[i] = version_await(version_of(records, op, i), worker);
        bool agree = records_touch_in_place(records, op, LINES_RACING, worker), unchanged = true;
        for (uint32_t i = 0; i < nested; i++)
            unchanged &= version_is(version_of(records, op, i), versions[i]);
        if (unchanged)
            return agree;
    }
}

static inline bool perform(const struct records *records, const struct records_op *op,
                           struct worker *worker)
{
    if (op->reads)
        return read_records(records, op, worker);
    const uint32_t nested = records->nested;
    uint32_t versions[MOST_NESTED];
    records_acquire(records, op, worker);
    for (uint32_t i = 0; i < nested; i++)
        versions[i] = version_begin_change(version_of(records, op, i));
    bool agree = records_touch_in_place(records, op, LINES_RACING, worker);
    for (uint32_t i = 0; i < nested; i++)
        version_end_change(version_of(records, op, i), versions[i]);
    records_release(records, op, worker);
    return agree;
}

static void run(struct instance *instance, struct worker *worker)
{
    records_run(instance, worker, perform);
}

static void verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    records_verify(instance, setup, verdict);
    struct records_tally sum = records_sum_tallies(setup);
    verdict_rate(verdict, "retries_per_read", sum.retries, sum.reads);
}

const struct design records_seqlock = {
    .name = "seqlock",
    .summary = "reads check a version counter and retry; writers take the lock",
    .source = "Lamport, Concurrent reading and writing, CACM 1977",
    .concession = "a read may have to start again",
    .flags = DESIGN_PARALLEL,
    .parameters = RECORDS_USES,
    .unsuitable = records_unsuitable,
    .create = records_create,
    .prepare = records_prepare,
    .run = run,
    .verify = verify,
};
