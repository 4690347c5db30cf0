#include "bench/process/glance.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

pid_t glance_own_id(void)
{
    return (pid_t)syscall(SYS_gettid);
}

/* This avoids stdio, whose locks would show ThreadSanitizer an order between threads. */
bool glance_read(pid_t process, pid_t thread, const char *name, char *text, size_t size)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task/%d/%s", (int)process, (int)thread, name);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t length = read(file, text, size - 1);
    close(file);
    text[length > 0 ? length : 0] = '\0';
    return length > 0;
}

const char *glance_stat_field(const char *text, int number)
{
    const char *at = strrchr(text, ')');
    for (int field = 2; at && field < number; field++)
        at = strchr(at + 1, ' ');
    return at ? at + 1 : "";
}

bool glance_at(pid_t process, pid_t thread, struct glance *glance)
{
    static const char key[] = "nonvoluntary_ctxt_switches:";
    char text[16384]; /* the masks of CPUs and nodes come before the key */
    if (!glance_read(process, thread, "stat", text, sizeof text))
        return false;
    uint64_t ticks = strtoull(glance_stat_field(text, 14), NULL, 10);
    ticks += strtoull(glance_stat_field(text, 15), NULL, 10);
    glance->cpu_ns = ticks * (1000000000 / (uint64_t)sysconf(_SC_CLK_TCK));
    glance->asleep = *glance_stat_field(text, 3) == 'S';

    if (!glance_read(process, thread, "status", text, sizeof text))
        return false;
    const char *line = strstr(text, key);
    glance->preemptions = line ? strtoull(line + strlen(key), NULL, 10) : 0;
    return true;
}
