/* Read-copy update, on liburcu. A read takes nothing and never waits. A writer, under the lock,
 * fills a spare copy of the record and publishes it. The old copy is reused after a grace period,
 * in which every read that could see it has ended.
 *
 * Each thread waits for one grace period when its spares run out, holding no lock, so reclamation
 * is in the figure and needs no other thread. ThreadSanitizer cannot see grace periods, which is
 * why all lines are atomic here; a copy reused too early shows as a read that disagrees. */
#include "config.h"

#include "bench/workloads/records/records.h"

#ifdef HAVE_URCU
#include <pthread.h>
#include <urcu/urcu-memb.h>

/* A thread has this many spares, or fewer if they would take more than SPARE_BYTES. */
#define MOST_SPARES 1024
#define SPARE_BYTES ((size_t)256 << 10)

struct writer {
    struct records_tally tally;
    /* The first `retired` await a grace period, and the rest are free. */
    struct line **spares;
    size_t spare_count, retired;
};

/* Its value says that the thread is registered, and its destructor ends that. */
static pthread_key_t registration;

static void unregister(void *value)
{
    (void)value;
    urcu_memb_unregister_thread();
}

static void create_registration(void)
{
    pthread_key_create(&registration, unregister);
}

static struct instance *create(const struct setup *setup)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_registration);
    struct instance *instance = records_create(setup);
    const struct records *records = (struct records *)instance;
    /* The record's own lines only lead to the copy, so readers keep them cached between writes. */
    size_t stride = round_up(records->line_count, LS_SEPARATION / LINE_BYTES);
    struct line *copies = ARENA_NEW(setup->arena, struct line, records->choice.count * stride);
    for (uint32_t i = 0; i < records->choice.count; i++)
        records_lines(records, i)->copy = copies + i * stride;
    return instance;
}

static void prepare(struct instance *instance, struct worker *worker)
{
    const struct records *records = (struct records *)instance;
    struct writer *writer = ARENA_NEW(&worker->arena, struct writer, 1);
    records_prepare_tally(records, &writer->tally, worker);
    size_t stride = round_up(records->line_count, LS_SEPARATION / LINE_BYTES);
    size_t fitting = SPARE_BYTES / (stride * LINE_BYTES);
    writer->spare_count = records->nested + (fitting < MOST_SPARES ? fitting : MOST_SPARES);
    writer->spares = ARENA_NEW(&worker->arena, struct line *, writer->spare_count);
    struct line *copies = ARENA_NEW(&worker->arena, struct line, writer->spare_count * stride);
    for (size_t i = 0; i < writer->spare_count; i++)
        writer->spares[i] = copies + i * stride;
    if (!pthread_getspecific(registration)) {
        urcu_memb_register_thread();
        pthread_setspecific(registration, worker);
    }
}

/* Acquire: the copy was filled before it was published. */
static inline void find_copies(const struct records *records, const struct records_op *op,
                               struct line **copies)
{
    for (uint32_t i = 0; i < records->nested; i++)
        copies[i] = atomic_load_explicit(&records_lines(records, op->numbers[i])->copy,
                                         memory_order_acquire);
}

static inline bool write_records(const struct records *records, const struct records_op *op,
                                 struct worker *worker)
{
    struct writer *writer = (struct writer *)worker->local;
    if (writer->retired + records->nested > writer->spare_count) {
        urcu_memb_synchronize_rcu();
        writer->retired = 0;
    }
    struct line *old[MOST_NESTED], **fresh = writer->spares + writer->retired;
    records_acquire(records, op, worker);
    find_copies(records, op, old);
    bool agree = records_touch(records, op, old, fresh, LINES_RACING, worker);
    for (uint32_t i = 0; i < records->nested; i++) {
        atomic_store_explicit(&records_lines(records, op->numbers[i])->copy, fresh[i],
                              memory_order_release);
        fresh[i] = old[i];
    }
    records_release(records, op, worker);
    writer->retired += records->nested;
    return agree;
}

static inline bool perform(const struct records *records, const struct records_op *op,
                           struct worker *worker)
{
    if (!op->reads)
        return write_records(records, op, worker);
    struct line *copies[MOST_NESTED];
    urcu_memb_read_lock();
    find_copies(records, op, copies);
    bool agree = records_touch(records, op, copies, copies, LINES_RACING, worker);
    urcu_memb_read_unlock();
    return agree;
}

static void run(struct instance *instance, struct worker *worker)
{
    records_run(instance, worker, perform);
}

#define WITH_LIBRARY                                                                               \
    .unsuitable = records_unsuitable, .create = create, .prepare = prepare, .run = run
#else
static const char *lacks_library(const struct setup *setup)
{
    (void)setup;
    return "lockscale was built without liburcu";
}

#define WITH_LIBRARY .unsuitable = lacks_library
#endif

const struct design records_rcu = {
    .name = "rcu",
    .summary = "reads take nothing; writers copy the record, under the lock; needs liburcu",
    .source = "Desnoyers et al., User-level implementations of read-copy update, IEEE TPDS 2012",
    .concession = "a read may see the copy that is being replaced",
    .flags = DESIGN_PARALLEL,
    .parameters = RECORDS_USES,
    .verify = records_verify,
    WITH_LIBRARY,
};
