#include "bench/machine/counters.h"

#include <errno.h>
#include <linux/perf_event.h>
#include <math.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Events are opened one by one and not as a group, so that one that is missing or finds no free
 * register does not take the others with it. */
static int open_event(struct counter_event event, bool user_only)
{
    struct perf_event_attr attributes = {
        .size = sizeof attributes,
        .type = event.type,
        .config = event.config,
        .read_format = PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING,
        .inherit = 1,
        .exclude_kernel = user_only,
        .exclude_hv = user_only,
    };
    return (int)syscall(SYS_perf_event_open, &attributes, 0, -1, -1, PERF_FLAG_FD_CLOEXEC);
}

/* Returns 0 if any could be opened, or else the errno value of the first. */
static int open_all(struct counters *counters, const struct counter_event *events, bool user_only)
{
    int failure = 0;
    bool any = false;
    counters->user_only = user_only;
    for (int i = 0; i < COUNTER_KINDS; i++) {
        counters->descriptors[i] = open_event(events[i], user_only);
        if (counters->descriptors[i] >= 0)
            any = true;
        else if (failure == 0)
            failure = errno;
    }
    return any ? 0 : failure;
}

struct counters counters_none(void)
{
    struct counters counters = {0};
    for (int i = 0; i < COUNTER_KINDS; i++)
        counters.descriptors[i] = -1;
    return counters;
}

static bool is_refusal(int failure)
{
    return failure == EACCES || failure == EPERM;
}

bool counters_open_events(struct counters *counters,
                          const struct counter_event events[COUNTER_KINDS], struct error *why_not)
{
    int failure = open_all(counters, events, false);
    if (is_refusal(failure))
        failure = open_all(counters, events, true);
    if (is_refusal(failure))
        return FAIL(why_not, "perf_event_open is refused: set kernel.perf_event_paranoid to 2 or "
                             "less, or give a container CAP_PERFMON");
    if (failure == ENOENT || failure == ENODEV || failure == EOPNOTSUPP)
        return FAIL(why_not, "the machine has no hardware counters, as is usual in a virtual one");
    return failure == 0 || FAIL(why_not, "perf_event_open failed: %s", strerror(failure));
}

bool counters_open(struct counters *counters, struct error *why_not)
{
    static const struct counter_event hardware[COUNTER_KINDS] = {
        [COUNTER_CYCLES] = {PERF_TYPE_HARDWARE, PERF_COUNT_HW_CPU_CYCLES},
        [COUNTER_INSTRUCTIONS] = {PERF_TYPE_HARDWARE, PERF_COUNT_HW_INSTRUCTIONS},
        [COUNTER_CACHE_MISSES] = {PERF_TYPE_HARDWARE, PERF_COUNT_HW_CACHE_MISSES},
    };
    return counters_open_events(counters, hardware, why_not);
}

bool counters_exist(void)
{
    struct counters counters;
    struct error why_not;
    bool opened = counters_open(&counters, &why_not);
    counters_close(&counters);
    return opened;
}

struct counters_reading counters_read(const struct counters *counters)
{
    struct counters_reading reading = {0};
    for (int i = 0; i < COUNTER_KINDS; i++) {
        uint64_t words[3];
        if (counters->descriptors[i] < 0 ||
            read(counters->descriptors[i], words, sizeof words) != sizeof words)
            continue;
        reading.of[i].count = words[0];
        reading.of[i].enabled_ns = words[1];
        reading.of[i].running_ns = words[2];
    }
    return reading;
}

double counters_between(const struct counters_reading *before, const struct counters_reading *after,
                        enum counter counter)
{
    if (after->of[counter].running_ns <= before->of[counter].running_ns)
        return NAN;
    double count = (double)(after->of[counter].count - before->of[counter].count);
    double enabled = (double)(after->of[counter].enabled_ns - before->of[counter].enabled_ns);
    double running = (double)(after->of[counter].running_ns - before->of[counter].running_ns);
    return count * enabled / running;
}

void counters_close(struct counters *counters)
{
    for (int i = 0; i < COUNTER_KINDS; i++) {
        if (counters->descriptors[i] >= 0)
            close(counters->descriptors[i]);
        counters->descriptors[i] = -1;
    }
}
