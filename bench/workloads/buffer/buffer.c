#include "bench/workloads/buffer/buffer.h"

#include "bench/workloads/sides.h"

#include <inttypes.h>

static unsigned count_producers(const struct setup *setup)
{
    return sides_producers(setup->threads, setup->values[BUFFER_PRODUCERS],
                           setup->values[BUFFER_CONSUMERS]);
}

const char *buffer_unsuitable(const struct setup *setup)
{
    return count_producers(setup) ? NULL : "too few threads to have both producers and consumers";
}

struct buffer *buffer_new(const struct setup *setup, size_t size, put_function *put,
                          take_function *take)
{
    struct buffer *buffer = arena_alloc(setup->arena, 1, size);
    buffer->put = put;
    buffer->take = take;
    buffer->capacity = (unsigned)setup->values[BUFFER_CAPACITY];
    buffer->producers = count_producers(setup);
    atomic_init(&buffer->producers_left, buffer->producers);
    atomic_init(&buffer->consumers_left, setup->threads - buffer->producers);
    while (buffer->slot_mask + 1 < buffer->capacity)
        buffer->slot_mask = buffer->slot_mask << 1 | 1;
    buffer->slots = ARENA_NEW(setup->arena, uint64_t, buffer->slot_mask + 1);
    return buffer;
}

void buffer_prepare(struct instance *instance, struct worker *worker)
{
    (void)instance;
    struct hand *hand = ARENA_NEW(&worker->arena, struct hand, 1);
    hand->worker = worker;
    worker->local = (struct local *)hand;
}

static bool is_last_to_leave(_Atomic unsigned *left)
{
    return atomic_fetch_sub_explicit(left, 1, memory_order_acq_rel) == 1;
}

static void produce(struct buffer *buffer, struct hand *hand)
{
    while (worker_running(hand->worker)) {
        uint64_t item = random_next(&hand->worker->random) | 1;
        buffer->put(buffer, hand, item);
        hand->checksum += item;
        worker_finish_op(hand->worker);
    }
    if (is_last_to_leave(&buffer->producers_left))
        buffer->put(buffer, hand, ITEM_END);
}

/* False when there will be no more items. */
static bool consume_one(struct buffer *buffer, struct hand *hand)
{
    uint64_t item = buffer->take(buffer, hand);
    if (item == ITEM_END) {
        buffer->put(buffer, hand, ITEM_END);
        return false;
    }
    hand->underflows += item == ITEM_MISSING;
    hand->blanks += item == ITEM_BLANK;
    hand->checksum += item;
    worker_finish_op(hand->worker);
    return true;
}

static void consume(struct buffer *buffer, struct hand *hand)
{
    while (worker_running(hand->worker))
        if (!consume_one(buffer, hand))
            return;
    if (is_last_to_leave(&buffer->consumers_left))
        while (consume_one(buffer, hand))
            continue;
}

void buffer_run(struct instance *instance, struct worker *worker)
{
    struct buffer *buffer = (struct buffer *)instance;
    if (worker->index < buffer->producers)
        produce(buffer, (struct hand *)worker->local);
    else
        consume(buffer, (struct hand *)worker->local);
}

void buffer_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    const struct buffer *buffer = (struct buffer *)instance;
    struct hand sum = {0};
    uint64_t puts = 0;
    for (unsigned i = 0; i < setup->threads; i++) {
        const struct hand *hand = (struct hand *)setup->workers[i]->local;
        puts += i < buffer->producers ? worker_ops(hand->worker) : 0;
        sum.checksum += i < buffer->producers ? hand->checksum : -hand->checksum;
        sum.overflows += hand->overflows;
        sum.underflows += hand->underflows;
        sum.blanks += hand->blanks;
        sum.futile_wakeups += hand->futile_wakeups;
    }
    uint64_t takes = setup_total_ops(setup) - puts;
    verdict_expect_none(verdict, sum.underflows, takes, "takes were from an empty buffer");
    verdict_expect_none(verdict, sum.overflows, puts, "puts were into a full buffer");
    verdict_expect_none(verdict, sum.blanks, takes, "items were used before they were initialised");
    verdict_expect_count(verdict, takes, puts, "items");
    if (sum.checksum != 0)
        verdict_violation(verdict, "the items taken are not the items put");
    verdict_rate(verdict, "futile_wakeups_per_op", sum.futile_wakeups, puts + takes);
}

static void describe(const struct worker *worker, struct text *out)
{
    const char *state = ((struct hand *)worker->local)->state;
    if (state)
        text_append(out, state);
}

void buffer_explain_stall(struct instance *instance, const struct setup *setup, struct text *out)
{
    const struct buffer *buffer = (struct buffer *)instance;
    text_printf(out, "the buffer holds %" PRId64 " of %u items", ring_count(buffer),
                buffer->capacity);
    describe_waiters(setup, describe, out);
}

static const struct parameter parameters[] = {
    [BUFFER_CAPACITY] = {"capacity", "items that the buffer can hold", .kind = PARAMETER_COUNT, 16,
                         1, 1e7},
    [BUFFER_PRODUCERS] =
        {"producers",
         "the number of threads that put; if consumers is set too, the two give a ratio",
         .kind = PARAMETER_COUNT, 0, 0, 1e6},
    [BUFFER_CONSUMERS] =
        {"consumers", "the number of threads that take; if neither is set, half put and half take",
         .kind = PARAMETER_COUNT, 0, 0, 1e6},
    {0},
};

#define EACH_DESIGN(X)                                                                             \
    X(buffer_two_conditions)                                                                       \
    X(buffer_broadcast)                                                                            \
    X(buffer_semaphores)                                                                           \
    X(buffer_hoare)                                                                                \
    X(buffer_if_wait)                                                                              \
    X(buffer_one_condition)                                                                        \
    X(buffer_mutex_outside)                                                                        \
    X(buffer_publish_first)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload buffer_workload = {
    .name = "buffer",
    .summary = "producers and consumers wait for room and for items in a bounded buffer",
    .operation = "a put or a take",
    .verified = "every item is taken once, and the capacity is kept",
    .parameters = parameters,
    .designs = designs,
};
