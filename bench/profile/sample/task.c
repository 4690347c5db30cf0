#include "bench/profile/sample/task.h"

#include "bench/process/glance.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/uio.h>

bool task_read_times(struct task task, struct task_times *times)
{
    char text[96], *at = text;
    if (!glance_read(task.process, task.thread, "schedstat", text, sizeof text))
        return false;
    times->cpu_ns = strtoull(at, &at, 10);
    times->queued_ns = strtoull(at, &at, 10);
    times->turns = strtoull(at, &at, 10);
    return true;
}

/* The files of a thread that is ending pass to root as soon as it has given up its memory. */
static bool has_memory(struct task task)
{
    enum { VIRTUAL_SIZE = 23 };
    char text[1024];
    return glance_read(task.process, task.thread, "stat", text, sizeof text) &&
           strtoull(glance_stat_field(text, VIRTUAL_SIZE), NULL, 10) > 0;
}

enum task_state task_read_state(struct task task, struct call *call)
{
    char text[256], *at = text;
    errno = 0;
    if (!glance_read(task.process, task.thread, "syscall", text, sizeof text))
        return (errno == EPERM || errno == EACCES) && has_memory(task) ? TASK_HIDDEN : TASK_GONE;
    if (text[0] == 'r')
        return TASK_RUNNABLE;
    *call = (struct call){.number = strtol(at, &at, 10)};
    for (size_t i = 0; call->number >= 0 && i < 6; i++)
        call->arguments[i] = strtoull(at, &at, 16);
    call->sp = strtoull(at, &at, 16);
    call->pc = strtoull(at, &at, 16);
    return call->pc ? TASK_ASLEEP : TASK_GONE; /* a zombie has no registers */
}

/* The kernel promises a partial read only between pieces, so no piece crosses a page. */
size_t task_read_memory(struct task task, uint64_t address, void *bytes, size_t count)
{
    enum { PAGE = 4096, MOST_PIECES = 16 };
    struct iovec pieces[MOST_PIECES];
    size_t used = 0;
    for (size_t done = 0; done < count && used < MOST_PIECES; done += pieces[used++].iov_len) {
        size_t room = PAGE - (address + done) % PAGE;
        pieces[used] = (struct iovec){(void *)(uintptr_t)(address + done),
                                      room < count - done ? room : count - done};
    }
    ssize_t read = process_vm_readv(task.thread, &(struct iovec){bytes, count}, 1, pieces, used, 0);
    return read > 0 ? (size_t)read : 0;
}
