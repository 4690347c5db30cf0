/* How the library notices that it is in the child of a fork. */
#ifndef BENCH_PRELOAD_WIPED_H
#define BENCH_PRELOAD_WIPED_H

#include "bench/preload/preload.h"
#include "locks/sync/mutex.h"

#include <sys/mman.h>
#include <unistd.h>

#define LARGEST_PAGE 65536

/* The kernel zeroes the page around the middle in a child, before any of the program's own fork
 * handlers can take a mutex. */
struct wiped {
    _Alignas(LS_SEPARATION) char before[LARGEST_PAGE];
    _Atomic uint32_t generation; /* 0 before the start, and after a fork */
    struct mutex guard;          /* over the new start */
    char after[LARGEST_PAGE];
};

extern HIDDEN struct wiped wiped;

static inline void wipe_on_fork(void)
{
    uintptr_t page = (uintptr_t)getpagesize();
    madvise((void *)((uintptr_t)&wiped.generation & ~(page - 1)), page, MADV_WIPEONFORK);
}

/* For a fork handler, on kernels before 4.14 and in emulators. After a wipe, an earlier handler may
 * have begun the new generation already, so it needs the process that began the last one. */
static inline void wipe_unless_opened_by(pid_t opener)
{
    if (opener != getpid()) {
        atomic_store(&wiped.generation, 0);
        wiped.guard = (struct mutex){0};
    }
}

#endif
