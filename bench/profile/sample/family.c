#include "bench/profile/sample/family.h"

#include "bench/machine/clock.h"
#include "bench/machine/sysfile.h"
#include "bench/process/glance.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static size_t position_of(const struct family *family, pid_t thread)
{
    size_t low = 0, high = family->thread_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (family->threads[middle]->task.thread < thread)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct watched_thread *family_find(const struct family *family, pid_t thread)
{
    size_t at = position_of(family, thread);
    return at < family->thread_count && family->threads[at]->task.thread == thread
               ? family->threads[at]
               : NULL;
}

static void add_thread(struct family *family, struct watched_process *process, pid_t id,
                       bool is_new)
{
    struct watched_thread found = {{process->id, id},
                                   process,
                                   TASK_RUNNABLE,
                                   .last_sleep.number = NO_CALL,
                                   .may_have_children = true};
    if (family_find(family, id) || !task_read_times(found.task, &found.times) ||
        task_read_state(found.task, &(struct call){0}) == TASK_GONE)
        return;
    found.looked_ns = found.changed_ns = clock_now_ns();
    if (is_new) {
        found.looked_ns -= found.times.cpu_ns + found.times.queued_ns;
        found.times = (struct task_times){0};
    }
    size_t at = position_of(family, id), later = family->thread_count - at;
    (void)APPEND(family->threads, family->thread_count);
    memmove(&family->threads[at + 1], &family->threads[at], later * sizeof *family->threads);
    family->threads[at] = memcpy(NEW(struct watched_thread, 1), &found, sizeof found);
    family->processes_seen += process->thread_count++ == 0;
    family->threads_seen++;
}

static void add_threads(struct family *family, struct watched_process *process, bool is_new)
{
    char path[32];
    snprintf(path, sizeof path, "/proc/%d/task", (int)process->id);
    DIR *folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder)) != NULL;)
        if (entry->d_name[0] != '.')
            add_thread(family, process, (pid_t)strtol(entry->d_name, NULL, 10), is_new);
    if (folder)
        closedir(folder);
}

static void add_process(struct family *family, pid_t id)
{
    for (size_t i = 0; i < family->process_count; i++)
        if (family->processes[i]->id == id)
            return;
    if (id == getpid()) /* which may be below the process that it watches */
        return;
    struct watched_process *process = NEW(struct watched_process, 1);
    process->id = id;
    *APPEND(family->processes, family->process_count) = process;
}

static void add_children(struct family *family, struct task task)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task/%d/children", (int)task.process, (int)task.thread);
    char *line = sysfile_first_line(THIS_MACHINE, path), *at = line;
    for (long id; at && (id = strtol(at, &at, 10)) > 0;)
        add_process(family, (pid_t)id);
    free(line);
}

void family_discover(struct family *family, bool is_new)
{
    if (family->omits_root)
        add_children(family, (struct task){family->root, family->root});
    else if (family->threads_seen == 0)
        add_process(family, family->root);
    for (size_t done = 0; done < family->process_count;) {
        for (; done < family->process_count; done++)
            add_threads(family, family->processes[done], is_new);
        for (size_t i = 0; i < family->thread_count; i++) {
            struct watched_thread *thread = family->threads[i];
            if (thread->may_have_children)
                add_children(family, thread->task);
            thread->may_have_children = false;
        }
    }
}

void family_prune(struct family *family)
{
    size_t kept = 0;
    for (size_t i = 0; i < family->thread_count; i++) {
        struct watched_thread *thread = family->threads[i];
        if (thread->state != TASK_GONE || thread->stop_requested_ns) {
            family->threads[kept++] = thread;
        } else {
            thread->process->thread_count--;
            free(thread);
        }
    }
    family->thread_count = kept;
    kept = 0;
    for (size_t i = 0; i < family->process_count; i++) {
        struct watched_process *process = family->processes[i];
        if (process->thread_count == 0)
            add_threads(family, process, true); /* its last thread may have started another */
        if (process->thread_count) {
            family->processes[kept++] = process;
        } else {
            space_free(&process->space);
            free(process);
        }
    }
    family->process_count = kept;
}

double family_cpu_seconds(const struct family *family)
{
    double ticks = 0;
    for (size_t i = 0; i < family->process_count; i++) {
        char path[32];
        snprintf(path, sizeof path, "/proc/%d/stat", (int)family->processes[i]->id);
        char *line = sysfile_first_line(THIS_MACHINE, path);
        for (int field = 14; line && field <= 17; field++)
            ticks += (double)strtoull(glance_stat_field(line, field), NULL, 10);
        free(line);
    }
    return ticks / (double)sysconf(_SC_CLK_TCK);
}

void family_free(struct family *family)
{
    for (size_t i = 0; i < family->thread_count; i++) {
        free(family->threads[i]->remainder);
        free(family->threads[i]);
    }
    for (size_t i = 0; i < family->process_count; i++) {
        space_free(&family->processes[i]->space);
        free(family->processes[i]);
    }
    free(family->threads);
    free(family->processes);
}
