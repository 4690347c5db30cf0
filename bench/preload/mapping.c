#include "bench/preload/mapping.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

void *mapping_open(const char *variable, uint64_t magic, size_t least_size)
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
    size_t size = (size_t)status.st_size;
    if (pread(descriptor, &found, sizeof found, 0) == sizeof found && found == magic)
        mapped = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    close(descriptor);
    if (mapped == MAP_FAILED)
        return NULL;
    madvise(mapped, size, MADV_DONTDUMP); /* a core dump would fill every page of it */
    return mapped;
}
