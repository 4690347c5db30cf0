#include "bench/plugin/near.h"

#include "config.h"

#include <dlfcn.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/resource.h>

#define MOST_BLOCKS 512
#define LARGEST_BLOCK (SIZE_MAX / 4 + 1)
#define SMALLEST_BLOCK 4096

/* Address space that is held, but neither backed nor accessible. */
struct blocks {
    struct block {
        char *start;
        size_t size;
    } of[MOST_BLOCKS];
    size_t count;
};

/* The sanitizers lay out the address space themselves, and under a limit on it the blocks would
 * leave no room for the plug-in. Nor is there room below a program at a low, fixed address. */
static bool may_arrange(uintptr_t program)
{
#ifdef LOCKSCALE_SANITIZER
    (void)program;
    return false;
#else
    struct rlimit limit;
    return program > UINT32_MAX && getrlimit(RLIMIT_AS, &limit) == 0 &&
           limit.rlim_cur == RLIM_INFINITY;
#endif
}

/* A new mapping goes into the highest gap that fits. With every gap above the program filled, that
 * is the one just below it. */
static void fill_gaps_above(uintptr_t program, struct blocks *blocks)
{
    for (size_t size = LARGEST_BLOCK; size >= SMALLEST_BLOCK && blocks->count < MOST_BLOCKS;) {
        char *start =
            mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (start != MAP_FAILED && (uintptr_t)start > program) {
            blocks->of[blocks->count++] = (struct block){start, size};
            continue;
        }
        if (start != MAP_FAILED)
            munmap(start, size);
        size /= 2;
    }
}

void *plugin_open_near(const char *path, int flags)
{
    uintptr_t program = (uintptr_t)plugin_open_near;
    struct blocks blocks = {0};
    if (may_arrange(program))
        fill_gaps_above(program, &blocks);
    void *handle = dlopen(path, flags);
    for (size_t i = 0; i < blocks.count; i++)
        munmap(blocks.of[i].start, blocks.of[i].size);
    return handle;
}
