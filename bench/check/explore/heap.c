#include "bench/check/explore/heap.h"

#include "bench/check/explore/machine.h"
#include "bench/check/explore/trace.h"

#include <string.h>

enum { MOST_BLOCKS = 1 << 16, RUBBISH = 0xa5, FIRST_NODES = 2 };

static struct {
    uintptr_t start, end;
    struct block blocks[MOST_BLOCKS]; /* by address */
    size_t count, kept;
} heap;

void heap_open(char *memory, size_t size)
{
    heap.start = (uintptr_t)memory;
    heap.end = heap.start + size;
}

void heap_keep(void)
{
    heap.kept = heap.count;
}

void heap_reset(void)
{
    heap.count = heap.kept;
    for (size_t i = 0; i < heap.kept; i++)
        heap.blocks[i].freed = false;
}

static uintptr_t end_of_blocks(void)
{
    const struct block *last = heap.count ? &heap.blocks[heap.count - 1] : NULL;
    return (last ? last->start + last->size : heap.start) + LS_SEPARATION;
}

void *heap_allocate(size_t size, size_t alignment, const char *kind)
{
    if (alignment < LS_SEPARATION)
        alignment = LS_SEPARATION;
    uintptr_t start = (end_of_blocks() + alignment - 1) / alignment * alignment;
    if (heap.count == MOST_BLOCKS || start > heap.end || size > heap.end - start)
        machine_stop(CHECK_SKIPPED, "it needs more memory than the simulated machine has");
    heap.blocks[heap.count++] = (struct block){start, size, kind, machine.running->number, false};
    return memset((void *)start, RUBBISH, size);
}

static struct block *find(uintptr_t address)
{
    if (!heap.count || address < heap.blocks[0].start || address >= end_of_blocks())
        return NULL;
    size_t low = 0;
    for (size_t count = heap.count; count > 1; count -= count / 2)
        if (heap.blocks[low + count / 2].start <= address)
            low += count / 2;
    return &heap.blocks[low];
}

const struct block *heap_block_near(uintptr_t address)
{
    return find(address);
}

unsigned heap_ordinal(const struct block *block)
{
    unsigned ordinal = 0, alike = 0;
    for (const struct block *other = heap.blocks; other < heap.blocks + heap.count; other++)
        if (other->owner == block->owner && strcmp(other->kind, block->kind) == 0) {
            alike++;
            ordinal += other <= block;
        }
    return alike > 1 ? ordinal : 0;
}

void heap_free(void *memory, uintptr_t caller)
{
    if (!memory)
        return;
    struct block *block = find((uintptr_t)memory);
    if (!block || block->start != (uintptr_t)memory || block->freed)
        machine_stop(CHECK_CRASHED, "%s freed %s, which was not allocated or already freed",
                     trace_thread(machine.running).text, trace_place((uintptr_t)memory).text);
    if (machine.model->free)
        machine.model->free(block->start, block->size, caller);
    block->freed = true;
}

struct ls_thread *heap_new_context(const struct ls_config *config, uint32_t node, uint32_t package)
{
    struct ls_thread *self = heap_allocate(sizeof *self, 0, "context");
    *self = (struct ls_thread){
        .index = machine.running->number - 1, .node = node, .package = package, .config = config};
    for (int i = 0; i < FIRST_NODES; i++)
        ls_node_give(self, heap_allocate(LS_SEPARATION, 0, "node"));
    return machine.running->context = self;
}

void heap_free_context(void)
{
    struct ls_thread *self = machine.running->context;
    heap_free(self->first_spare, 0);
    for (struct ls_node *node = self->spare; node; node = node->link)
        heap_free(node, 0);
    heap_free(self, 0);
}

int heap_new_lock(const struct ls_lock_ops *ops, const struct ls_config *config,
                  struct ls_lock **lock)
{
    size_t size = ls_lock_size(ops, config);
    *lock = memset(heap_allocate(size, 0, "lock"), 0, size);
    return ops->init ? ops->init(*lock, config) : 0;
}
