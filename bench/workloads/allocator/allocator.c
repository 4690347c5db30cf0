#include "bench/workloads/allocator/heap.h"

#include <inttypes.h>

const char *heap_unsuitable(const struct setup *setup)
{
    return setup->values[ALLOCATOR_LARGEST] > setup->values[ALLOCATOR_PAGES]
               ? "largest is more than pages, so a request could never fit"
               : NULL;
}

struct instance *heap_create(const struct setup *setup, await_function *await, wake_function *wake)
{
    struct heap *heap = ARENA_NEW(setup->arena, struct heap, 1);
    heap->await = await;
    heap->wake = wake;
    heap->lock = setup_new_lock(setup);
    heap->capacity = (int64_t)setup->values[ALLOCATOR_PAGES] * PAGE_BYTES + LARGEST_HEADER;
    heap->largest = (uint32_t)setup->values[ALLOCATOR_LARGEST];
    heap->free = heap->capacity;
    return (struct instance *)heap;
}

void heap_prepare(struct instance *instance, struct worker *worker)
{
    (void)instance;
    struct customer *customer = ARENA_NEW(&worker->arena, struct customer, 1);
    customer->worker = worker;
    worker->local = (struct local *)customer;
}

void heap_await_freed(struct heap *heap, struct customer *customer)
{
    while (!heap_fits(heap, customer)) {
        worker_wait(customer->worker, &heap->freed, heap->lock);
        customer->futile_wakeups += !heap_fits(heap, customer);
    }
    heap_grant(heap, customer);
}

static void allocate(struct heap *heap, struct customer *customer, int64_t bytes)
{
    customer->wanted = bytes;
    worker_acquire(customer->worker, heap->lock);
    heap->await(heap, customer);
    worker_release(customer->worker, heap->lock);
}

static void free_all(struct heap *heap, struct customer *customer)
{
    worker_acquire(customer->worker, heap->lock);
    heap->free += customer->held;
    customer->held = 0;
    heap->wake(heap);
    worker_release(customer->worker, heap->lock);
}

void heap_run(struct instance *instance, struct worker *worker)
{
    struct heap *heap = (struct heap *)instance;
    struct customer *customer = (struct customer *)worker->local;
    while (worker_running(worker)) {
        int64_t pages = 1 + random_below(&worker->random, heap->largest);
        allocate(heap, customer, pages * PAGE_BYTES);
        allocate(heap, customer, 1 + random_below(&worker->random, LARGEST_HEADER));
        worker_inside(worker);
        free_all(heap, customer);
        worker_finish_op(worker);
    }
}

void heap_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict)
{
    const struct heap *heap = (struct heap *)instance;
    uint64_t ops = setup_total_ops(setup), futile_wakeups = 0;
    for (unsigned i = 0; i < setup->threads; i++)
        futile_wakeups += ((struct customer *)setup->workers[i]->local)->futile_wakeups;
    verdict_expect_none(verdict, heap->overdrafts, 2 * ops, "requests overdrew the heap");
    if (heap->free != heap->capacity)
        verdict_violation(verdict,
                          "with everything freed, %" PRId64 " of %" PRId64 " bytes are free",
                          heap->free, heap->capacity);
    verdict_rate(verdict, "futile_wakeups_per_op", futile_wakeups, ops);
}

static void describe(const struct worker *worker, struct text *out)
{
    const struct customer *customer = (struct customer *)worker->local;
    if (customer->wanted == 0)
        return;
    if (customer->held > 0)
        text_printf(out, "holds %" PRId64 " and ", customer->held);
    text_printf(out, "waits for %" PRId64 " bytes", customer->wanted);
}

void heap_explain_stall(struct instance *instance, const struct setup *setup, struct text *out)
{
    text_printf(out, "%" PRId64 " bytes are free", ((struct heap *)instance)->free);
    describe_waiters(setup, describe, out);
}

static const struct parameter parameters[] = {
    [ALLOCATOR_PAGES] = {"pages", "size of the heap, in pages", .kind = PARAMETER_COUNT, 16, 1,
                         1e9},
    [ALLOCATOR_LARGEST] = {"largest", "size of the largest request, in pages",
                           .kind = PARAMETER_COUNT, 12, 1, 1e9},
    {0},
};

#define EACH_DESIGN(X)                                                                             \
    X(allocator_broadcast)                                                                         \
    X(allocator_targeted)                                                                          \
    X(allocator_signal_one)
DESIGN_TABLE(designs, EACH_DESIGN);

const struct workload allocator_workload = {
    .name = "allocator",
    .summary = "requests of mixed sizes wait for free bytes",
    .operation = "getting a block and a header, and freeing both",
    .verified = "the heap is never overdrawn, and ends with every byte free",
    .parameters = parameters,
    .designs = designs,
};
