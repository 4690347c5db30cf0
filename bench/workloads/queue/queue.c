#include "bench/workloads/queue/queue.h"

#include "bench/base/units.h"
#include "bench/workloads/sides.h"

static bool does_pairs(const struct setup *setup)
{
    return setup->values[QUEUE_PRODUCERS] == 0 && setup->values[QUEUE_CONSUMERS] == 0;
}

static unsigned count_producers(const struct setup *setup)
{
    return sides_producers(setup->threads, setup->values[QUEUE_PRODUCERS],
                           setup->values[QUEUE_CONSUMERS]);
}

const char *queue_unsuitable(const struct setup *setup)
{
    if (setup->rate > 0 && !does_pairs(setup))
        return "producers and consumers wait for each other, so their operations take no --rate";
    return does_pairs(setup) || count_producers(setup) > 0
               ? NULL
               : "too few threads to have both producers and consumers";
}

static void prefill(struct queue *queue, const struct setup *setup)
{
    uint32_t size = (uint32_t)setup->values[QUEUE_SIZE];
    struct queue_node *nodes = ARENA_NEW(setup->arena, struct queue_node, size + 1);
    struct random random = random_seeded(setup->seed, SETUP_STREAM);
    for (uint32_t i = 1; i <= size; i++) {
        nodes[i].item = random_next(&random);
        nodes[i].ticket = i - 1;
        atomic_init(&nodes[i - 1].next, &nodes[i]);
        queue->initial_balance += nodes[i].item;
    }
    queue->head->node = &nodes[0];
    queue->tail->node = &nodes[size];
    queue->tail->count = size;
}

struct queue *queue_new(const struct setup *setup, enum queue_locking locking)
{
    struct queue *queue = ARENA_NEW(setup->arena, struct queue, 1);
    queue->head_lock = setup_new_lock(setup);
    if (locking == QUEUE_LOCK_PER_END) {
        queue->tail_lock = setup_new_lock(setup);
        queue->head = ARENA_NEW(setup->arena, struct queue_end, 1);
        queue->tail = ARENA_NEW(setup->arena, struct queue_end, 1);
    } else {
        /* Under one lock, both ends do best on one cache line. */
        queue->tail_lock = queue->head_lock;
        queue->head = ARENA_NEW(setup->arena, struct queue_end, 2);
        queue->tail = queue->head + 1;
    }
    queue->threads = setup->threads;
    queue->producers = does_pairs(setup) ? 0 : count_producers(setup);
    queue->capacity = (uint32_t)setup->values[QUEUE_CAPACITY];
    queue->members = ARENA_NEW(setup->arena, struct queue_member *, setup->threads);
    prefill(queue, setup);
    return queue;
}

void queue_prepare(struct instance *instance, struct worker *worker)
{
    struct queue *queue = (struct queue *)instance;
    struct queue_member *member = ARENA_NEW(&worker->arena, struct queue_member, 1);
    member->nodes = ARENA_NEW(&worker->arena, struct queue_node,
                              worker->index < queue->producers ? queue->capacity : 1);
    queue->members[worker->index] = member;
    worker->local = (struct local *)member;
}

/* What passed through the queue, and what is still in it. */
struct accounts {
    uint64_t enqueued, dequeued, remaining;
    uint64_t balance, out_of_turn, empty_dequeues, missed_own;
};

static void add_members(const struct queue *queue, struct accounts *accounts)
{
    for (unsigned i = 0; i < queue->threads; i++) {
        const struct queue_member *member = queue->members[i];
        accounts->enqueued += member->enqueued;
        accounts->dequeued += member->dequeued;
        accounts->balance += member->balance;
        accounts->empty_dequeues += member->empty_dequeues;
        accounts->missed_own += member->missed_own;
    }
}

/* Returns the last node, or NULL if the queue runs in a loop. */
static const struct queue_node *add_remaining(const struct queue *queue, uint64_t node_count,
                                              struct accounts *accounts)
{
    const struct queue_node *node = queue->head->node;
    while (node->next) {
        if (accounts->remaining == node_count)
            return NULL;
        node = node->next;
        accounts->out_of_turn += node->ticket != queue->head->count + accounts->remaining++;
        accounts->balance -= node->item;
    }
    return node;
}

/* Tickets follow the order of enqueueing, so items that leave in ticket order keep each producer's
 * order, whichever consumers take them. */
void queue_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    const struct queue *queue = (struct queue *)instance;
    uint64_t size = (uint64_t)setup->values[QUEUE_SIZE];
    struct accounts sum = {.enqueued = size,
                           .balance = queue->initial_balance,
                           .out_of_turn = queue->head->out_of_turn};
    add_members(queue, &sum);
    const struct queue_node *last =
        add_remaining(queue, size + (uint64_t)queue->threads * queue->capacity, &sum);
    struct label items = label_count((double)sum.enqueued);

    if (!last)
        verdict_violation(verdict, "the queue runs in a loop after %s items", items.text);
    verdict_expect_count(verdict, sum.dequeued + sum.remaining, sum.enqueued, "items");
    verdict_expect_none(verdict, sum.out_of_turn, sum.enqueued, "items came out of order");
    if (sum.balance != 0)
        verdict_violation(verdict, "of %s items, some were lost and as many doubled", items.text);
    verdict_expect_count(verdict, queue->tail->count, sum.enqueued, "enqueues");
    if (last != queue->tail->node)
        verdict_violation(verdict, "the tail is not the last node after %s items", items.text);
    verdict_expect_none(verdict, sum.missed_own, queue->threads,
                        "threads found the queue empty just after enqueueing");
    if (queue->producers)
        verdict_rate(verdict, "empty_dequeues_per_op", sum.empty_dequeues, setup_total_ops(setup));
}

static const struct parameter parameters[] = {
    [QUEUE_PRODUCERS] =
        {"producers",
         "the number of threads that only enqueue; if consumers is set too, the two give a ratio",
         .kind = PARAMETER_COUNT, 0, 0, 1e6},
    [QUEUE_CONSUMERS] = {"consumers",
                         "the number of threads that only dequeue; if neither is set, every thread "
                         "enqueues and dequeues in turn",
                         .kind = PARAMETER_COUNT, 0, 0, 1e6},
    [QUEUE_CAPACITY] = {"capacity",
                        "how many items each producer can have in the queue before it must wait",
                        .kind = PARAMETER_COUNT, 64, 2, 1e6},
    [QUEUE_SIZE] = {"size", "items in the queue at the start", .kind = PARAMETER_COUNT, 0, 0, 1e7},
    {0},
};

#define EACH_DESIGN(X)                                                                             \
    X(queue_single)                                                                                \
    X(queue_two_lock)                                                                              \
    X(queue_combining)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload queue_workload = {
    .name = "queue",
    .summary = "a linked first-in first-out queue",
    .operation = "an enqueue, or a dequeue that finds an item",
    .verified = "nothing is lost or doubled, and each producer's order is kept",
    .flags = WORKLOAD_BASIC | WORKLOAD_INDEPENDENT,
    .parameters = parameters,
    .designs = designs,
};
