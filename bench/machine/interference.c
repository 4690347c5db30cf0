#include "bench/machine/doctor.h"

#include "bench/machine/cgroup.h"
#include "bench/machine/sysfile.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/times.h>

/* The columns of a CPU's line in /proc/stat. Those after them are already counted in USER. */
enum column { USER, NICE, SYSTEM, IDLE, IOWAIT, IRQ, SOFTIRQ, STEAL, COLUMNS };

static void add_line(struct interference *totals, const struct topology *topology, char *line)
{
    if (strncmp(line, "cpu", 3) != 0 || !isdigit((unsigned char)line[3]) ||
        !topology_cpu(topology, (unsigned)strtoul(line + 3, &line, 10)))
        return;
    for (enum column column = USER; column < COLUMNS; column++) {
        uint64_t ticks = strtoull(line, &line, 10);
        totals->total_ticks += ticks;
        if (column == STEAL)
            totals->steal_ticks += ticks;
        else if (column != IDLE && column != IOWAIT)
            totals->busy_ticks += ticks;
    }
}

struct interference interference_read_below(const char *root, const struct topology *topology)
{
    struct interference totals = {.throttled_periods = cgroup_read(root).throttled_periods};
    struct strings lines = sysfile_lines(root, "/proc/stat");
    for (size_t i = 0; i < lines.count; i++)
        add_line(&totals, topology, lines.items[i]);
    strings_free(&lines);
    return totals;
}

struct interference interference_read(const struct topology *topology)
{
    struct interference totals = interference_read_below(THIS_MACHINE, topology);
    struct tms own = {0};
    times(&own);
    totals.own_ticks = (uint64_t)(own.tms_utime + own.tms_stime + own.tms_cutime + own.tms_cstime);
    return totals;
}

/* A total falls when a CPU goes offline or the process moves to another cgroup. */
static uint64_t growth(uint64_t before, uint64_t after)
{
    return after > before ? after - before : 0;
}

struct interference interference_between(const struct interference *before,
                                         const struct interference *after)
{
    return (struct interference){
        .total_ticks = growth(before->total_ticks, after->total_ticks),
        .busy_ticks = growth(before->busy_ticks, after->busy_ticks),
        .steal_ticks = growth(before->steal_ticks, after->steal_ticks),
        .own_ticks = growth(before->own_ticks, after->own_ticks),
        .throttled_periods = growth(before->throttled_periods, after->throttled_periods),
    };
}
