#include "bench/profile/sample/spots.h"

#include "bench/base/memory.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>

/* Any other call counts as I/O on a stream. */
static const struct {
    long number;
    enum activity activity;
} sleeps[] = {
    {SYS_futex, ACTIVITY_FUTEX_WAIT},
    {SYS_nanosleep, ACTIVITY_PAUSE},
    {SYS_clock_nanosleep, ACTIVITY_PAUSE},
    {SYS_flock, ACTIVITY_FILE_LOCK},
    {SYS_munmap, ACTIVITY_MEMORY_CALL},
    {SYS_mremap, ACTIVITY_MEMORY_CALL},
    {SYS_mprotect, ACTIVITY_MEMORY_CALL},
    {SYS_madvise, ACTIVITY_MEMORY_CALL},
    {SYS_brk, ACTIVITY_MEMORY_CALL},
    {SYS_restart_syscall, ACTIVITY_IDLE},
    {SYS_wait4, ACTIVITY_IDLE},
    {SYS_waitid, ACTIVITY_IDLE},
    {SYS_clone, ACTIVITY_IDLE},
    {SYS_rt_sigsuspend, ACTIVITY_IDLE},
    {SYS_rt_sigtimedwait, ACTIVITY_IDLE},
    {SYS_epoll_pwait, ACTIVITY_IDLE},
    {SYS_ppoll, ACTIVITY_IDLE},
    {SYS_pselect6, ACTIVITY_IDLE},
    {SYS_accept4, ACTIVITY_IDLE},
    {NO_CALL, ACTIVITY_DISK}, /* a page fault */
    {SYS_pread64, ACTIVITY_DISK},
    {SYS_pwrite64, ACTIVITY_DISK},
    {SYS_preadv, ACTIVITY_DISK},
    {SYS_pwritev, ACTIVITY_DISK},
    {SYS_fsync, ACTIVITY_DISK},
    {SYS_fdatasync, ACTIVITY_DISK},
    {SYS_msync, ACTIVITY_DISK},
#ifdef __LP64__
    {SYS_mmap, ACTIVITY_MEMORY_CALL},
    {SYS_semop, ACTIVITY_PAUSE},
    {SYS_semtimedop, ACTIVITY_PAUSE},
    {SYS_accept, ACTIVITY_IDLE},
#endif
#ifdef __x86_64__
    {SYS_pause, ACTIVITY_IDLE},
    {SYS_vfork, ACTIVITY_IDLE},
    {SYS_epoll_wait, ACTIVITY_IDLE},
    {SYS_poll, ACTIVITY_IDLE},
    {SYS_select, ACTIVITY_IDLE},
#endif
#ifdef SYS_clone3
    {SYS_clone3, ACTIVITY_IDLE},
#endif
#ifdef SYS_epoll_pwait2
    {SYS_epoll_pwait2, ACTIVITY_IDLE},
#endif
#ifdef SYS_futex_waitv
    {SYS_futex_waitv, ACTIVITY_FUTEX_WAIT},
#endif
};

enum activity activity_asleep_in(const struct call *call)
{
    int command = (int)call->arguments[1];
    if (call->number == SYS_fcntl && (command == F_SETLKW || command == F_OFD_SETLKW))
        return ACTIVITY_FILE_LOCK;
    for (size_t i = 0; i < COUNT_OF(sleeps); i++)
        if (sleeps[i].number == call->number)
            return sleeps[i].activity;
    return ACTIVITY_STREAM;
}

enum activity activity_running_in(const struct call *call)
{
    return call->number == SYS_futex         ? ACTIVITY_FUTEX_CALL
           : call->number == SYS_sched_yield ? ACTIVITY_SPINNING
                                             : ACTIVITY_RUNNING;
}

bool call_waits_as_mutex(const struct call *call)
{
    return call->number == SYS_futex && ((int)call->arguments[1] & FUTEX_CMD_MASK) == FUTEX_WAIT &&
           (int)call->arguments[2] == 2;
}

static int compare_numbers(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

int place_compare(struct place a, struct place b)
{
    int order = compare_numbers((uintptr_t)a.image, (uintptr_t)b.image);
    return order || !a.image ? order : compare_numbers(a.address, b.address);
}

static int compare_spots(const void *a, const void *b)
{
    const struct spot *first = a, *second = b;
    int order = compare_numbers(first->activity, second->activity);
    order = order ? order : compare_numbers(first->waits_as_mutex, second->waits_as_mutex);
    order = order ? order : compare_numbers(first->has_library, second->has_library);
    order = order ? order : compare_numbers(first->depth, second->depth);
    for (size_t i = 0; !order && i < first->depth; i++)
        order = place_compare(first->places[i], second->places[i]);
    return order ? order : place_compare(first->word, second->word);
}

struct spot *spots_find(struct spots *spots, const struct spot *model)
{
    struct spot **found = tfind(model, &spots->tree, compare_spots);
    if (found)
        return *found;
    struct spot *spot = memcpy(NEW(struct spot, 1), model, sizeof *model);
    if (!tsearch(spot, &spots->tree, compare_spots))
        memory_exhausted();
    return *APPEND(spots->items, spots->count) = spot;
}

void spots_free(struct spots *spots)
{
    tdestroy(spots->tree, free);
    free(spots->items);
}
