#include "bench/base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

void memory_exhausted(void)
{
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &limit);
    fputs("lockscale: out of memory", stderr);
    if (limit.rlim_cur != RLIM_INFINITY)
        fprintf(stderr, " under a limit of %.0f MiB (ulimit -v)", (double)limit.rlim_cur / 0x1p20);
    fputs("; a result file takes up to twice its size, and ten times if it has comments or is not "
          "UTF-8\n",
          stderr);
    _exit(2);
}

void *memory_new(size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size ? size : 1);
    if (!memory)
        memory_exhausted();
    return memory;
}

char *memory_copy_string(const char *string)
{
    size_t size = strlen(string) + 1;
    return memcpy(NEW(char, size), string, size);
}

void *memory_grow(void *array, size_t count, size_t size)
{
    char *bytes = array;
    if (!bytes || (count & (count - 1)) == 0) {
        bytes = reallocarray(bytes, count ? 2 * count : 1, size);
        if (!bytes)
            memory_exhausted();
    }
    memset(bytes + count * size, 0, size);
    return bytes;
}
