/* Preloaded into lockscale, it stands in for a machine with hardware counters, and for CPUs that
 * slow down. */
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/perf_event.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static long (*real_syscall)(long, ...);
static int (*real_clock)(clockid_t, struct timespec *);
static pid_t driver;

/* Other libraries' constructors may make a system call before ours has run. */
__attribute__((constructor)) static void set_up(void)
{
    *(void **)&real_syscall = dlsym(RTLD_NEXT, "syscall");
    *(void **)&real_clock = dlsym(RTLD_NEXT, "clock_gettime");
    driver = getpid();
}

/* Every hardware event counts nanoseconds on the CPU. */
long syscall(long number, ...) // NOLINT(readability-inconsistent-declaration-parameter-name)
{
    if (!real_syscall)
        set_up();
    long words[6];
    va_list arguments;
    va_start(arguments, number);
    for (int i = 0; i < 6; i++)
        words[i] = va_arg(arguments, long);
    va_end(arguments);
    if (number == SYS_perf_event_open) {
        struct perf_event_attr *event = (struct perf_event_attr *)words[0];
        event->type = PERF_TYPE_SOFTWARE;
        event->config = PERF_COUNT_SW_TASK_CLOCK;
    }
    return real_syscall(number, words[0], words[1], words[2], words[3], words[4], words[5]);
}

/* From 2 to 64, and another in each trial: the file $FICKLE counts them. */
static long next_factor(const char *path)
{
    int file = open(path, O_WRONLY | O_CREAT | O_APPEND, 0600);
    off_t trials = write(file, "", 1) == 1 ? lseek(file, 0, SEEK_END) : 0;
    close(file);
    return 2L << trials % 6;
}

/* Work is timed by this clock, so a trial in which it runs fast has slow CPUs. */
int clock_gettime(clockid_t clock, struct timespec *now) // NOLINT(readability-inconsistent-*)
{
    static pid_t known;
    static long factor;
    int status = real_clock(clock, now);
    if (clock != CLOCK_MONOTONIC || getpid() == driver)
        return status;
    if (known != getpid()) {
        known = getpid();
        const char *fickle = getenv("FICKLE");
        factor = fickle ? next_factor(fickle) : getenv("SLOWDOWN") ? 3 : 1;
    }
    long long ns = ((long long)now->tv_sec * 1000000000 + now->tv_nsec) * factor;
    *now = (struct timespec){ns / 1000000000, ns % 1000000000};
    return status;
}
