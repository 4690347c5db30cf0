#include "bench/workloads/log/log.h"

#include "bench/workloads/patience.h"

/* A checkpoint visits every thread's page, and would otherwise be most of a large machine's work.
 */
#define MIN_RECORDS_PER_THREAD 16

struct instance *log_create(const struct setup *setup)
{
    size_t bytes = (size_t)setup->values[LOG_BYTES];
    struct log *log = ARENA_NEW(setup->arena, struct log, 1);
    log->lock = setup_new_lock(setup);
    log->threads = setup->threads;
    log->writes = (uint32_t)setup->values[LOG_WRITES];
    log->capacity = (uint32_t)setup->values[LOG_CHECKPOINT];
    if (log->capacity < MIN_RECORDS_PER_THREAD * setup->threads)
        log->capacity = MIN_RECORDS_PER_THREAD * setup->threads;
    log->payload_bytes = bytes - sizeof(struct log_record);
    log->stride = round_up(bytes, LS_SEPARATION);
    for (size_t i = 0; i < COUNT_OF(log->segments); i++) {
        log->segments[i].checkpoint = ARENA_NEW(setup->arena, struct page, setup->threads);
        log->segments[i].records = arena_alloc(setup->arena, log->capacity, log->stride);
    }
    log->writers = ARENA_NEW(setup->arena, struct log_writer *, setup->threads);
    return (struct instance *)log;
}

void log_prepare(struct instance *instance, struct worker *worker)
{
    struct log *log = (struct log *)instance;
    struct log_writer *writer = arena_alloc(&worker->arena, 1, sizeof *writer + log->payload_bytes);
    for (size_t i = 0; i < log->payload_bytes; i++)
        writer->payload[i] = (unsigned char)random_next(&worker->random);
    log->writers[worker->index] = writer;
    worker->local = (struct local *)writer;
}

void log_take_checkpoint(struct log *log, struct worker *worker)
{
    struct page *checkpoint = log->segments[++log->checkpoints % 2].checkpoint;
    for (unsigned i = 0; i < log->threads; i++) {
        /* A writer that has finished cannot start again while we hold the lock. */
        struct patience patience = {0};
        while (atomic_load_explicit(&log->writers[i]->filling, memory_order_acquire))
            patience_wait(&patience, worker);
        checkpoint[i] = log->writers[i]->page;
    }
}

static const struct parameter parameters[] = {
    [LOG_BYTES] = {"bytes", "the size of a record in bytes", .kind = PARAMETER_COUNT, 256,
                   sizeof(struct log_record), 1 << 20},
    [LOG_WRITES] = {"writes",
                    "the number of updates that a transaction logs before its commit record",
                    .kind = PARAMETER_COUNT, 3, 1, PAGE_CELLS},
    [LOG_CHECKPOINT] =
        {"checkpoint",
         "the number of records between checkpoints; it is raised to at least 16 for each thread",
         .kind = PARAMETER_COUNT, 1024, 1, 1e7},
    {0},
};

#define EACH_DESIGN(X)                                                                             \
    X(log_single)                                                                                  \
    X(log_reserve)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload log_workload = {
    .name = "log",
    .summary = "a write-ahead log in memory, with checkpoints",
    .operation = "appending one record",
    .verified =
        "when the log is cut at a random record, recovery from the last checkpoint redoes the "
        "committed transactions and undoes the rest, and a second recovery changes nothing",
    .flags = WORKLOAD_INDEPENDENT,
    .parameters = parameters,
    .designs = designs,
};
