#include "bench/preload/mapping.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* The most that is mapped for a moment on the way to a further part. */
#define LONGEST_STEP ((size_t)2 << 20)

static void *open_up_to(const char *variable, uint64_t magic, size_t least_size, size_t most)
{
    /* A daemon may outlive the driver, and the path may then lead to anything. */
    const char *path = getenv(variable);
    struct stat status;
    if (!path || stat(path, &status) != 0 || (size_t)status.st_size < least_size)
        return NULL;
    int descriptor = open(path, O_RDWR | O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    uint64_t found = 0;
    void *mapped = MAP_FAILED;
    size_t size = (size_t)status.st_size < most ? (size_t)status.st_size : most;
    if (pread(descriptor, &found, sizeof found, 0) == sizeof found && found == magic)
        mapped = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    close(descriptor);
    if (mapped == MAP_FAILED)
        return NULL;
    madvise(mapped, size, MADV_DONTDUMP); /* a core dump would fill every page of it */
    return mapped;
}

void *mapping_open(const char *variable, uint64_t magic, size_t least_size)
{
    return open_up_to(variable, magic, least_size, SIZE_MAX);
}

void *mapping_open_start(const char *variable, uint64_t magic, size_t least_size, size_t size,
                         bool *is_whole)
{
    void *start = open_up_to(variable, magic, least_size, size);
    void *trial = start ? mapping_further(start, 0, 1) : NULL;
    *is_whole = start && !trial;
    if (start)
        mapping_close(trial ? trial : start, trial ? 1 : size);
    return *is_whole ? mapping_open(variable, magic, least_size) : start;
}

/* The file cannot be opened again: a server may have dropped its privileges or changed its root.
 * But mremap makes a second mapping of a shared page, and that can creep along the file. */
static char *creep(char *from, size_t distance, size_t size, size_t page)
{
    char *at = mremap(from, 0, page, MREMAP_MAYMOVE);
    if (at == MAP_FAILED)
        return NULL;
    munlock(at, page); /* or it would fill as it grows, and count against ulimit -l */
    for (;;) {
        size_t step = distance < LONGEST_STEP ? distance : LONGEST_STEP;
        distance -= step;
        char *grown = mremap(at, page, step + (distance ? page : size), MREMAP_MAYMOVE);
        if (grown == MAP_FAILED) {
            munmap(at, page);
            return NULL;
        }
        if (step)
            munmap(grown, step);
        at = grown + step;
        if (!distance)
            return at;
    }
}

void *mapping_further(void *mapped, size_t distance, size_t size)
{
    int saved = errno;
    size_t page = (size_t)getpagesize(), before = (uintptr_t)mapped % page;
    size_t inside = (before + distance) % page;
    char *part = creep((char *)mapped - before, before + distance - inside, inside + size, page);
    errno = saved;
    return part ? part + inside : NULL;
}

void mapping_close(void *mapped, size_t size)
{
    size_t before = (uintptr_t)mapped % (size_t)getpagesize();
    munmap((char *)mapped - before, before + size);
}
