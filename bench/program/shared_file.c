#include "bench/program/shared_file.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void *shared_file_open(struct shared_file *file, size_t size, struct error *error)
{
    int descriptor = memfd_create("lockscale", MFD_CLOEXEC);
    void *mapped = MAP_FAILED;
    if (descriptor >= 0 && ftruncate(descriptor, (off_t)size) == 0)
        mapped = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    if (mapped == MAP_FAILED) {
        error_set(error, "cannot share memory with the program: %s; see ulimit -f and -v",
                  strerror(errno));
        close(descriptor);
        return NULL;
    }
    *file = (struct shared_file){mapped, size, descriptor};
    return mapped;
}

void shared_file_name(const struct shared_file *file, const char *variable,
                      struct strings *variables)
{
    strings_printf(variables, "%s=/proc/%ld/fd/%d", variable, (long)getpid(), file->descriptor);
}

void shared_file_close(struct shared_file *file)
{
    if (file->mapped) {
        munmap(file->mapped, file->size);
        close(file->descriptor);
    }
    *file = (struct shared_file){0};
}
