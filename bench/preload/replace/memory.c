#include "bench/preload/replace/memory.h"

#include "bench/preload/replace/tally.h"
#include "locks/sync/mutex.h"

#include <sys/mman.h>

#define FIRST_CHUNK ((size_t)1 << 20)
#define LARGEST_CHUNK ((size_t)1 << 28)

/* It starts its own mapping. No guard is needed to take from one, so a fork cannot tear it. */
struct chunk {
    struct chunk *older;
    size_t size;
    _Atomic size_t used;
};

static _Atomic(struct chunk *) newest;

static struct {
    struct mutex guard;
    struct ls_node *first;
} free_nodes;

/* LeakSanitizer does not search mapped memory, and would call all that a lock allocates a leak. */
extern void __lsan_register_root_region(const void *start, size_t size) __attribute__((weak));

static void add_chunk(struct chunk *older, size_t room)
{
    size_t size = !older                        ? FIRST_CHUNK
                  : older->size < LARGEST_CHUNK ? 2 * older->size
                                                : older->size;
    while (size < room + sizeof *older)
        size *= 2;
    struct chunk *chunk = mmap(NULL, size, PROT_READ | PROT_WRITE,
                               MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (chunk == MAP_FAILED)
        refuse("has run out of memory");
    /* A huge page would put the nodes of many threads where the first of them runs. */
    madvise(chunk, size, MADV_NOHUGEPAGE);
    *chunk = (struct chunk){older, size, sizeof *chunk};
    if (!atomic_compare_exchange_strong(&newest, &older, chunk))
        munmap(chunk, size);
    else if (__lsan_register_root_region)
        __lsan_register_root_region(chunk, size);
}

void *memory_take(size_t size, size_t alignment)
{
    for (;;) {
        struct chunk *chunk = atomic_load(&newest);
        size_t used = chunk ? RELAXED(chunk->used) : 0;
        size_t start = (used + alignment - 1) & ~(alignment - 1);
        if (!chunk || start + size > chunk->size)
            add_chunk(chunk, size + alignment);
        else if (atomic_compare_exchange_weak(&chunk->used, &used, start + size))
            return (char *)chunk + start;
    }
}

static bool is_ours(const void *block)
{
    for (const struct chunk *chunk = atomic_load(&newest); chunk; chunk = chunk->older)
        if ((uintptr_t)block - (uintptr_t)chunk < chunk->size)
            return true;
    return false;
}

/* The linker's names for the program's functions; see shelter.c. */
void *__real_aligned_alloc(size_t alignment, size_t size);
void __real_free(void *block);

void *memory_aligned_alloc(size_t alignment, size_t size)
{
    if (alignment != LS_SEPARATION || size != LS_SEPARATION)
        return __real_aligned_alloc(alignment, size);
    mutex_acquire(&free_nodes.guard);
    struct ls_node *node = free_nodes.first;
    if (node)
        free_nodes.first = node->link;
    mutex_release(&free_nodes.guard);
    return node ? node : memory_take(size, alignment);
}

void memory_free(void *block)
{
    if (!is_ours(block)) {
        __real_free(block);
        return;
    }
    struct ls_node *node = block;
    mutex_acquire(&free_nodes.guard);
    node->link = free_nodes.first;
    free_nodes.first = node;
    mutex_release(&free_nodes.guard);
}

void memory_after_fork(void)
{
    free_nodes.guard = (struct mutex){0};
    free_nodes.first = NULL;
}
