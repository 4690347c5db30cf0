#include "bench/workloads/combiner.h"

#include "bench/workloads/patience.h"

#include <stdalign.h>

/* A record that this many batches have found empty leaves the list, so that threads which are not
 * running cost the server nothing. */
#define IDLE_BATCHES 64

/* One cache line, so that a request and its answer each cost one transfer. */
struct record {
    uint64_t request[REQUEST_BYTES / sizeof(uint64_t)];
    atomic_bool posted; /* set by the owner, cleared by the server; hands over `request` */
    atomic_bool listed; /* set by the owner, cleared by the server; hands over `next` */
    struct record *next;
    uint64_t last_batch; /* under the lock */
};

struct combiner {
    struct ls_lock *lock;
    struct instance *instance;
    serve_function *serve;
    struct record **records; /* by thread */
    unsigned threads;
    /* Owners push at the front and the server unlinks only behind it, so the two never race. */
    alignas(LS_SEPARATION) struct record *_Atomic first;
    /* Only a hint. Waiters read it in place of the lock, which they cannot read without trying. */
    alignas(LS_SEPARATION) atomic_bool busy;
    alignas(LS_SEPARATION) uint64_t batches; /* under the lock, as is `served` */
    uint64_t served;
};

struct combiner *combiner_new(const struct setup *setup, struct ls_lock *lock,
                              struct instance *instance, serve_function *serve)
{
    struct combiner *combiner = ARENA_NEW(setup->arena, struct combiner, 1);
    combiner->lock = lock;
    combiner->instance = instance;
    combiner->serve = serve;
    combiner->records = ARENA_NEW(setup->arena, struct record *, setup->threads);
    combiner->threads = setup->threads;
    return combiner;
}

void combiner_join(struct combiner *combiner, struct worker *worker)
{
    combiner->records[worker->index] = ARENA_NEW(&worker->arena, struct record, 1);
}

struct request *combiner_request(const struct combiner *combiner, const struct worker *worker)
{
    return (struct request *)combiner->records[worker->index]->request;
}

static void enlist(struct combiner *combiner, struct record *record)
{
    atomic_store_explicit(&record->listed, true, memory_order_relaxed);
    struct record *first = atomic_load_explicit(&combiner->first, memory_order_relaxed);
    do
        record->next = first;
    while (!atomic_compare_exchange_weak_explicit(&combiner->first, &first, record,
                                                  memory_order_release, memory_order_relaxed));
}

static void serve_if_posted(struct combiner *combiner, struct record *record, struct worker *server)
{
    if (!atomic_load_explicit(&record->posted, memory_order_acquire))
        return;
    combiner->serve(combiner->instance, (struct request *)record->request, server);
    combiner->served++;
    record->last_batch = combiner->batches;
    atomic_store_explicit(&record->posted, false, memory_order_release);
    worker_tick(server);
}

static void serve_batch(struct combiner *combiner, struct worker *server)
{
    combiner->batches++;
    struct record *kept = NULL;
    struct record *record = atomic_load_explicit(&combiner->first, memory_order_acquire);
    /* Counted, because a broken lock can tie the list into a loop. */
    for (unsigned left = combiner->threads; record && left > 0; left--) {
        struct record *next = record->next;
        serve_if_posted(combiner, record, server);
        if (kept && combiner->batches - record->last_batch > IDLE_BATCHES) {
            kept->next = next;
            atomic_store_explicit(&record->listed, false, memory_order_release);
        } else {
            kept = record;
        }
        record = next;
    }
}

static bool try_to_serve(struct combiner *combiner, struct record *own, struct worker *worker)
{
    if (atomic_load_explicit(&combiner->busy, memory_order_relaxed) ||
        !worker_try_acquire(worker, combiner->lock))
        return false;
    atomic_store_explicit(&combiner->busy, true, memory_order_relaxed);
    serve_batch(combiner, worker);
    /* The previous server may have unlisted it just now. */
    serve_if_posted(combiner, own, worker);
    atomic_store_explicit(&combiner->busy, false, memory_order_relaxed);
    worker_release(worker, combiner->lock);
    return true;
}

void combiner_submit(struct combiner *combiner, struct worker *worker)
{
    struct record *own = combiner->records[worker->index];
    struct patience patience = {0};
    atomic_store_explicit(&own->posted, true, memory_order_release);
    do {
        if (!atomic_load_explicit(&own->listed, memory_order_acquire))
            enlist(combiner, own);
        if (try_to_serve(combiner, own, worker))
            return;
        patience_wait(&patience, worker);
    } while (atomic_load_explicit(&own->posted, memory_order_acquire));
}

void combiner_report(struct combiner *const *combiners, size_t count, struct verdict *verdict)
{
    uint64_t served = 0, batches = 0;
    for (size_t i = 0; i < count; i++) {
        served += combiners[i]->served;
        batches += combiners[i]->batches;
    }
    verdict_rate(verdict, "requests_per_batch", served, batches);
}
