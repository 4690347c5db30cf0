#include "bench/workloads/records/records.h"

#include "bench/machine/clock.h"

#include <sys/prctl.h>

#define MOST_BYTES 4e9

/* The lock has lines of its own, as that of `counter` has. */
static size_t lock_bytes(const struct setup *setup)
{
    return round_up(setup_lock_size(setup), LS_SEPARATION);
}

static size_t stride_of(const struct setup *setup)
{
    return lock_bytes(setup) +
           round_up((size_t)setup->values[RECORDS_LINES] * LINE_BYTES, LS_SEPARATION);
}

const char *records_unsuitable(const struct setup *setup)
{
    const double *values = setup->values;
    if (values[RECORDS_NESTED] > values[RECORDS_LOCKS])
        return "more nested locks than there are locks";
    return values[RECORDS_LOCKS] * (double)stride_of(setup) > MOST_BYTES
               ? "its records and their locks would take more than 4 GB"
               : NULL;
}

struct records records_new(const struct setup *setup)
{
    const double *values = setup->values;
    uint32_t count = (uint32_t)values[RECORDS_LOCKS];
    struct records records = {
        .choice = zipf_new(setup->arena, count, values[RECORDS_SKEW]),
        .locks = arena_alloc(setup->arena, count, stride_of(setup)),
        .stride = stride_of(setup),
        .line_count = (uint32_t)values[RECORDS_LINES],
        .nested = (uint32_t)values[RECORDS_NESTED],
        .reads = chance_of_percent(values[RECORDS_READS]),
        .sleeps = chance_of_percent(values[RECORDS_SLEEPS]),
        .yields = chance_of_percent(values[RECORDS_YIELDS]),
        .read_hold_ns = values[RECORDS_READ_HOLD],
        .sleep_ns = (uint64_t)values[RECORDS_SLEEP_FOR],
        .private_lines = round_up((size_t)values[RECORDS_PRIVATE], LINE_BYTES) / LINE_BYTES,
    };
    records.lines = records.locks + lock_bytes(setup);
    for (uint32_t i = 0; i < count; i++)
        setup_place_lock(setup, records_lock(&records, i));
    return records;
}

struct instance *records_create(const struct setup *setup)
{
    struct records *records = ARENA_NEW(setup->arena, struct records, 1);
    *records = records_new(setup);
    return (struct instance *)records;
}

void records_prepare_tally(const struct records *records, struct records_tally *tally,
                           struct worker *worker)
{
    worker->local = (struct local *)tally;
    tally->private_lines = ARENA_NEW(&worker->arena, struct line, records->private_lines);
    if (records->sleeps.scaled)
        prctl(PR_SET_TIMERSLACK, 1UL); /* or each sleep would take 50 µs longer */
}

void records_prepare(struct instance *instance, struct worker *worker)
{
    records_prepare_tally((struct records *)instance,
                          ARENA_NEW(&worker->arena, struct records_tally, 1), worker);
}

void records_sleep(const struct records *records)
{
    clock_sleep_until(clock_now_ns() + records->sleep_ns);
}

/* A record that is taken already passes its turn to the next that is not. */
void records_choose_nested(const struct records *records, struct records_op *op,
                           struct worker *worker)
{
    for (uint32_t count = 1; count < records->nested; count++) {
        uint32_t number = zipf_draw(&records->choice, &worker->random), at = 0;
        while (at < count && op->numbers[at] <= number) {
            if (op->numbers[at++] == number && ++number == records->choice.count)
                number = at = 0;
        }
        for (uint32_t i = count; i > at; i--)
            op->numbers[i] = op->numbers[i - 1];
        op->numbers[at] = number;
    }
}

struct records_tally records_sum_tallies(const struct setup *setup)
{
    struct records_tally sum = {0};
    for (unsigned i = 0; i < setup->threads; i++) {
        const struct records_tally *tally = records_tally(setup->workers[i]);
        sum.reads += tally->reads;
        sum.torn += tally->torn;
        sum.retries += tally->retries;
    }
    return sum;
}

void records_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    const struct records *records = (struct records *)instance;
    uint64_t writes = 0, torn_records = 0, ops = setup_total_ops(setup);
    for (uint32_t i = 0; i < records->choice.count; i++) {
        const struct line *lines = records_lines(records, i);
        lines = lines->copy ? lines->copy : lines;
        writes += lines->writes;
        torn_records += !lines_hold(records, lines, lines->writes, LINES_GUARDED);
    }
    struct records_tally sum = records_sum_tallies(setup);
    verdict_expect_count(verdict, writes, (ops - sum.reads) * records->nested, "writes");
    verdict_expect_none(verdict, torn_records, records->choice.count,
                        "records have lines that disagree");
    verdict_expect_none(verdict, sum.torn, ops, "operations saw their record change or disagree");
}

static const struct named_value as_inside[] = {{"inside", -1}, {NULL, 0}};

static const struct parameter parameters[] = {
    [RECORDS_LOCKS] = {"locks", "the number of records, each of which has its own lock",
                       .kind = PARAMETER_COUNT, 1, 1, 1e6},
    [RECORDS_SKEW] =
        {"skew", "how much some records are favoured over others, as a Zipf exponent or a word",
         .kind = PARAMETER_NUMBER, 0, 0, 10, zipf_names},
    [RECORDS_LINES] =
        {"lines",
         "the size of a record in cache lines; a write changes them and a read checks them",
         .kind = PARAMETER_COUNT, 1, 1, 4096},
    [RECORDS_READS] = {"reads", "the percentage of operations that only read",
                       .kind = PARAMETER_PERCENT, 0, 0, 100, .axis = "reads (% of operations)"},
    [RECORDS_READ_HOLD] = {"read_hold",
                           "how long a read works on its record; by default as long as --inside",
                           .kind = PARAMETER_DURATION, -1, 0, 1e9, as_inside},
    [RECORDS_PRIVATE] =
        {"private", "how many bytes of its own memory a thread goes through between operations",
         .kind = PARAMETER_COUNT, 0, 0, 1e9},
    [RECORDS_SLEEPS] = {"sleeps",
                        "the percentage of operations that sleep while they hold their locks",
                        .kind = PARAMETER_PERCENT, 0, 0, 100},
    [RECORDS_SLEEP_FOR] = {"sleep_for", "how long each of those operations sleeps",
                           .kind = PARAMETER_DURATION, 50e3, 1, 1e9},
    [RECORDS_YIELDS] =
        {"yields", "the percentage of operations that yield the CPU while they hold their locks",
         .kind = PARAMETER_PERCENT, 0, 0, 100},
    [RECORDS_NESTED] = {"nested", "how many records one operation locks, always in the same order",
                        .kind = PARAMETER_COUNT, 1, 1, MOST_NESTED},
    {0},
};

#define EACH_DESIGN(X)                                                                             \
    X(records_exclusive)                                                                           \
    X(records_rw)                                                                                  \
    X(records_combining)                                                                           \
    X(records_seqlock)                                                                             \
    X(records_rcu)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload records_workload = {
    .name = "records",
    .summary = "threads read and write records that each have a lock, which can model a lock in "
               "your own program",
    .operation = "a read or a write",
    .verified = "no write is lost, and no read sees a record half written",
    .flags = WORKLOAD_INDEPENDENT,
    .parameters = parameters,
    .designs = designs,
};
