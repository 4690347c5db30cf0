/* Flat combining: the lock's holder makes everybody's increments and reads. */
#include "bench/workloads/combiner.h"
#include "bench/workloads/counter/counter.h"

struct combined {
    struct counter counter;
    struct combiner *combiner;
};

struct counter_request {
    bool increment;
    uint64_t seen;
};
_Static_assert(sizeof(struct counter_request) <= REQUEST_BYTES, "a request fits its record");

static void serve(struct instance *instance, struct request *posted, struct worker *server)
{
    const struct counter *counter = (struct counter *)instance;
    struct counter_request *request = (struct counter_request *)posted;
    if (request->increment) {
        counter_add_guarded(counter, server);
    } else {
        request->seen = counter->count->guarded;
        worker_inside(server);
    }
}

static inline uint64_t submit(const struct counter *counter, struct worker *worker, bool increment)
{
    struct combiner *combiner = ((const struct combined *)counter)->combiner;
    struct counter_request *request = (struct counter_request *)combiner_request(combiner, worker);
    request->increment = increment;
    combiner_submit(combiner, worker);
    return request->seen;
}

static inline void submit_increment(const struct counter *counter, struct worker *worker)
{
    submit(counter, worker, true);
}

static inline uint64_t submit_read(const struct counter *counter, struct worker *worker)
{
    return submit(counter, worker, false);
}

static struct instance *create(const struct setup *setup)
{
    struct combined *combined = ARENA_NEW(setup->arena, struct combined, 1);
    struct instance *instance = (struct instance *)combined;
    combined->counter = counter_new(setup, setup_new_lock(setup));
    combined->combiner = combiner_new(setup, combined->counter.lock, instance, serve);
    return instance;
}

static void prepare(struct instance *instance, struct worker *worker)
{
    counter_prepare(instance, worker);
    combiner_join(((struct combined *)instance)->combiner, worker);
}

static void run(struct instance *instance, struct worker *worker)
{
    counter_loop((struct counter *)instance, worker, submit_increment, submit_read);
}

static void verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    counter_verify(instance, setup, verdict);
    combiner_report(&((struct combined *)instance)->combiner, 1, verdict);
}

const struct design counter_combining = {
    .name = "combining",
    .summary = "flat combining: the lock's holder serves all waiting threads",
    .source = COMBINER_SOURCE,
    .flags = DESIGN_NEEDS_TRY,
    .parameters = USES(COUNTER_READS),
    .create = create,
    .prepare = prepare,
    .run = run,
    .verify = verify,
};
