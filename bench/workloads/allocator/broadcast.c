/* A covering condition. The thread that frees does not know whose request now fits, so it wakes
 * every waiter and lets each find out. */
#include "bench/workloads/allocator/heap.h"

static void wake(struct heap *heap)
{
    condition_broadcast(&heap->freed);
}

static struct instance *create(const struct setup *setup)
{
    return heap_create(setup, heap_await_freed, wake);
}

const struct design allocator_broadcast = {
    .name = "broadcast",
    .summary = "one condition variable; each release wakes every waiter",
    .source = "Lampson and Redell, Experience with processes and monitors in Mesa, 1980",
    .create = create,
    HEAP_DESIGN,
};
