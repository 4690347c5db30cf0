/* Records with a lock each: the model of a program's own critical sections.
 *
 * Each cache line of a record holds the number of writes that the record has had. A write advances
 * them all, and a read checks that they agree, before and after its work. */
#ifndef BENCH_WORKLOADS_RECORDS_RECORDS_H
#define BENCH_WORKLOADS_RECORDS_RECORDS_H

#include "bench/workloads/draw.h"

enum {
    RECORDS_LOCKS,
    RECORDS_SKEW,
    RECORDS_LINES,
    RECORDS_READS,
    RECORDS_READ_HOLD,
    RECORDS_PRIVATE,
    RECORDS_SLEEPS,
    RECORDS_SLEEP_FOR,
    RECORDS_YIELDS,
    RECORDS_NESTED,
    RECORDS_PARAMETER_COUNT
};
#define RECORDS_USES (USES(RECORDS_PARAMETER_COUNT) - 1)
#define MOST_NESTED 16
#define LINE_BYTES 64

/* The first line of a record also has what a design needs to find or check it. */
struct line {
    _Alignas(LINE_BYTES) uint64_t writes;
    uint32_t version;          /* seqlock */
    struct line *_Atomic copy; /* rcu: the lines that count */
};

/* Never written while timed. A design that needs more starts its own struct with this one. */
struct records {
    struct zipf choice;
    char *locks, *lines; /* of the first record */
    size_t stride;
    uint32_t line_count, nested;
    struct chance reads, sleeps, yields;
    double read_hold_ns; /* negative: as --inside */
    uint64_t sleep_ns;
    size_t private_lines;
};

struct records_op {
    bool reads;
    uint32_t numbers[MOST_NESTED]; /* `nested` of them, ascending */
};

/* A thread's `local`. A design that needs more starts its own struct with this one. */
struct records_tally {
    uint64_t reads, torn, retries;
    struct line *private_lines;
};

/* How a design reads and writes a line. */
enum line_access {
    LINES_GUARDED, /* under the lock: plain, so that ThreadSanitizer judges that lock */
    LINES_RACING   /* beside readers without one; see version.h */
};

static inline uint64_t line_load(const struct line *line, enum line_access access)
{
    return access == LINES_RACING ? __atomic_load_n(&line->writes, __ATOMIC_ACQUIRE)
                                  : *(const volatile uint64_t *)&line->writes;
}

static inline bool lines_hold(const struct records *records, const struct line *lines,
                              uint64_t writes, enum line_access access)
{
    uint64_t differences = 0;
    for (uint32_t i = 0; i < records->line_count; i++)
        differences |= line_load(&lines[i], access) ^ writes;
    return differences == 0;
}

static inline void lines_store(const struct records *records, struct line *lines, uint64_t writes,
                               enum line_access access)
{
    for (uint32_t i = 0; i < records->line_count; i++) {
        if (access == LINES_RACING)
            __atomic_store_n(&lines[i].writes, writes, __ATOMIC_RELEASE);
        else
            *(volatile uint64_t *)&lines[i].writes = writes;
    }
}

static inline struct ls_lock *records_lock(const struct records *records, uint32_t number)
{
    return (struct ls_lock *)(records->locks + number * records->stride);
}

static inline struct line *records_lines(const struct records *records, uint32_t number)
{
    return (struct line *)(records->lines + number * records->stride);
}

static inline struct records_tally *records_tally(const struct worker *worker)
{
    return (struct records_tally *)worker->local;
}

/* In the order of their numbers, so that there is no deadlock. */
static inline void records_acquire(const struct records *records, const struct records_op *op,
                                   struct worker *worker)
{
    for (uint32_t i = 0; i < records->nested; i++)
        worker_acquire(worker, records_lock(records, op->numbers[i]));
}

static inline void records_release(const struct records *records, const struct records_op *op,
                                   struct worker *worker)
{
    for (uint32_t i = records->nested; i-- > 0;)
        worker_release(worker, records_lock(records, op->numbers[i]));
}

void records_sleep(const struct records *records);

/* All that an operation does besides touching its records. */
static inline void records_hold(const struct records *records, bool reads, struct worker *worker)
{
    if (reads && records->read_hold_ns >= 0)
        worker_spread_work(worker, (uint64_t)(records->read_hold_ns * worker->steps_per_ns));
    else
        worker_inside(worker);
    if (records->sleeps.scaled && chance_draw(records->sleeps, &worker->random))
        records_sleep(records);
    if (records->yields.scaled && chance_draw(records->yields, &worker->random))
        sched_yield();
}

/* Reads `from`, and if `op` writes, writes `to`; both have an entry for each of its records. The
 * work lies between the first load and the rest, where it widens any race. False if the lines did
 * not agree. */
static inline bool records_touch(const struct records *records, const struct records_op *op,
                                 struct line *const *from, struct line *const *to,
                                 enum line_access access, struct worker *worker)
{
    const uint32_t nested = records->nested;
    uint64_t seen[MOST_NESTED];
    for (uint32_t i = 0; i < nested; i++)
        seen[i] = line_load(from[i], access);
    records_hold(records, op->reads, worker);
    bool agree = true;
    for (uint32_t i = 0; i < nested; i++) {
        /* A write fetches each line once, for writing, as a program's would. */
        agree &= op->reads ? lines_hold(records, from[i], seen[i], access)
                           : line_load(from[i], access) == seen[i];
        if (!op->reads)
            lines_store(records, to[i], seen[i] + 1, access);
    }
    return agree;
}

static inline bool records_touch_in_place(const struct records *records,
                                          const struct records_op *op, enum line_access access,
                                          struct worker *worker)
{
    struct line *lines[MOST_NESTED];
    for (uint32_t i = 0; i < records->nested; i++)
        lines[i] = records_lines(records, op->numbers[i]);
    return records_touch(records, op, lines, lines, access, worker);
}

static inline bool records_perform_locked(const struct records *records,
                                          const struct records_op *op, struct worker *worker)
{
    records_acquire(records, op, worker);
    bool agree = records_touch_in_place(records, op, LINES_GUARDED, worker);
    records_release(records, op, worker);
    return agree;
}

/* Adds `nested` - 1 more records to the first, all different. */
void records_choose_nested(const struct records *records, struct records_op *op,
                           struct worker *worker);

/* The timed loop, inlined together with `perform`, which returns what records_touch did. */
__attribute__((always_inline)) static inline void
records_run(const struct instance *instance, struct worker *worker,
            bool (*perform)(const struct records *, const struct records_op *, struct worker *))
{
    const struct records *records = (const struct records *)instance;
    struct records_tally *tally = records_tally(worker);
    struct records_op op = {0};
    while (worker_running(worker)) {
        op.reads = records->reads.scaled && chance_draw(records->reads, &worker->random);
        op.numbers[0] =
            records->choice.count > 1 ? zipf_draw(&records->choice, &worker->random) : 0;
        if (records->nested > 1)
            records_choose_nested(records, &op, worker);
        tally->torn += !perform(records, &op, worker);
        tally->reads += op.reads;
        for (size_t i = 0; i < records->private_lines; i++)
            ++*(volatile uint64_t *)&tally->private_lines[i].writes;
        worker_finish_op(worker);
    }
}

const char *records_unsuitable(const struct setup *setup);
struct records records_new(const struct setup *setup);
struct instance *records_create(const struct setup *setup);
/* `tally` is the start of the thread's `local`. */
void records_prepare_tally(const struct records *records, struct records_tally *tally,
                           struct worker *worker);
void records_prepare(struct instance *instance, struct worker *worker);
struct records_tally records_sum_tallies(const struct setup *setup);
void records_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict);

#endif
