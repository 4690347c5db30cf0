#include "bench/process/observe.h"

#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Four times what Linux can be built for; one cpu_set_t holds only 1,024. */
#define MAX_CPUS 32768

struct cpus {
    cpu_set_t sets[MAX_CPUS / CPU_SETSIZE];
};

uint64_t observe_clock(clockid_t clock)
{
    struct timespec time;
    if (clock_gettime(clock, &time) != 0)
        return 0;
    return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}

uint64_t observe_now(void)
{
    return observe_clock(CLOCK_MONOTONIC);
}

void observe_nap(uint64_t nanoseconds)
{
    struct timespec time = {(time_t)(nanoseconds / SECOND), (long)(nanoseconds % SECOND)};
    nanosleep(&time, NULL);
}

/* Returns how many there are, or 0 if the kernel will not say. */
static uint32_t allowed_cpus(struct cpus *cpus)
{
    if (sched_getaffinity(0, sizeof *cpus, cpus->sets) != 0)
        return 0;
    return (uint32_t)CPU_COUNT_S(sizeof *cpus, cpus->sets);
}

uint32_t observe_cpus(void)
{
    struct cpus cpus;
    uint32_t count = allowed_cpus(&cpus);
    return count ? count : 1;
}

void observe_confine(uint32_t count)
{
    struct cpus allowed, kept = {0};
    uint32_t total = allowed_cpus(&allowed);
    if (total <= count)
        return;
    /* Counting from the present CPU keeps checks that run side by side off each other's CPUs. */
    size_t first = (size_t)sched_getcpu();
    for (size_t step = 0, rank = 0, taken = 0; step < MAX_CPUS && taken < count; step++) {
        size_t cpu = (first + step) % MAX_CPUS;
        if (CPU_ISSET_S(cpu, sizeof allowed, allowed.sets) && rank++ == taken * total / count) {
            CPU_SET_S(cpu, sizeof kept, kept.sets);
            taken++;
        }
    }
    sched_setaffinity(0, sizeof kept, kept.sets);
}

pid_t observe_thread_id(void)
{
    return (pid_t)syscall(SYS_gettid);
}

/* Not through stdio, whose locks would show ThreadSanitizer an order between threads. */
static bool read_proc(pid_t process, pid_t thread, const char *name, char *text, size_t size)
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

/* A field of a stat file, numbered as in proc(5) and from 3 up: the name in 2 may hold spaces. */
static const char *stat_field(const char *text, int number)
{
    const char *at = strrchr(text, ')');
    for (int field = 2; at && field < number; field++)
        at = strchr(at + 1, ' ');
    return at ? at + 1 : "";
}

bool observe_thread(pid_t process, pid_t thread, struct glance *glance)
{
    static const char key[] = "nonvoluntary_ctxt_switches:";
    char text[16384]; /* the masks of CPUs and nodes come before the key */
    if (!read_proc(process, thread, "stat", text, sizeof text))
        return false;
    uint64_t ticks = strtoull(stat_field(text, 14), NULL, 10);
    ticks += strtoull(stat_field(text, 15), NULL, 10);
    glance->cpu_ns = ticks * (SECOND / (uint64_t)sysconf(_SC_CLK_TCK));
    glance->asleep = *stat_field(text, 3) == 'S';

    if (!read_proc(process, thread, "status", text, sizeof text))
        return false;
    const char *line = strstr(text, key);
    glance->preemptions = line ? strtoull(line + strlen(key), NULL, 10) : 0;
    return true;
}
