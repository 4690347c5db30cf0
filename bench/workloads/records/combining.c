/* Flat combining for each record: its lines stay in the cache of the thread that serves. */
#include "bench/workloads/combiner.h"
#include "bench/workloads/records/records.h"

/* What a combiner takes, in units of LS_SEPARATION, beside one for each thread. */
#define COMBINER_BLOCKS 5

struct combined {
    struct records records;
    struct combiner **combiners; /* by record */
};

struct records_request {
    uint32_t number;
    bool reads, agree;
};
_Static_assert(sizeof(struct records_request) <= REQUEST_BYTES, "a request fits its record");

static void serve(struct instance *instance, struct request *posted, struct worker *server)
{
    struct records_request *request = (struct records_request *)posted;
    struct records_op op = {.reads = request->reads, .numbers = {request->number}};
    request->agree = records_touch_in_place((struct records *)instance, &op, LINES_GUARDED, server);
}

static inline bool perform(const struct records *records, const struct records_op *op,
                           struct worker *worker)
{
    struct combiner *combiner = ((const struct combined *)records)->combiners[op->numbers[0]];
    struct records_request *request = (struct records_request *)combiner_request(combiner, worker);
    *request = (struct records_request){.number = op->numbers[0], .reads = op->reads};
    combiner_submit(combiner, worker);
    return request->agree;
}

static const char *unsuitable(const struct setup *setup)
{
    if (setup->values[RECORDS_NESTED] > 1)
        return "a request goes to the holder of one lock, so locks cannot nest";
    if (setup->values[RECORDS_LOCKS] * (setup->threads + COMBINER_BLOCKS) * LS_SEPARATION > 4e9)
        return "a request from each thread for each record would take more than 4 GB";
    return records_unsuitable(setup);
}

static struct instance *create(const struct setup *setup)
{
    struct combined *combined = ARENA_NEW(setup->arena, struct combined, 1);
    struct instance *instance = (struct instance *)combined;
    combined->records = records_new(setup);
    uint32_t count = combined->records.choice.count;
    combined->combiners = ARENA_NEW(setup->arena, struct combiner *, count);
    for (uint32_t i = 0; i < count; i++)
        combined->combiners[i] =
            combiner_new(setup, records_lock(&combined->records, i), instance, serve);
    return instance;
}

static void prepare(struct instance *instance, struct worker *worker)
{
    const struct combined *combined = (struct combined *)instance;
    records_prepare(instance, worker);
    for (uint32_t i = 0; i < combined->records.choice.count; i++)
        combiner_join(combined->combiners[i], worker);
}

static void run(struct instance *instance, struct worker *worker)
{
    records_run(instance, worker, perform);
}

static void verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    const struct combined *combined = (struct combined *)instance;
    records_verify(instance, setup, verdict);
    combiner_report(combined->combiners, combined->records.choice.count, verdict);
}

const struct design records_combining = {
    .name = "combining",
    .summary = "flat combining: the lock's holder serves all waiting threads",
    .source = COMBINER_SOURCE,
    .flags = DESIGN_NEEDS_TRY,
    .parameters = RECORDS_USES,
    .unsuitable = unsuitable,
    .create = create,
    .prepare = prepare,
    .run = run,
    .verify = verify,
};
