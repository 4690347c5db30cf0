/* Hardware event counts through perf_event_open. */
#ifndef BENCH_MACHINE_COUNTERS_H
#define BENCH_MACHINE_COUNTERS_H

#include "bench/base/error.h"

#include <stdint.h>

enum counter { COUNTER_CYCLES, COUNTER_INSTRUCTIONS, COUNTER_CACHE_MISSES, COUNTER_KINDS };

struct counters {
    int descriptors[COUNTER_KINDS]; /* -1 where the machine has none */
    bool user_only;                 /* the kernel's share is hidden from this user */
};

struct counters_reading {
    struct {
        uint64_t count, enabled_ns, running_ns;
    } of[COUNTER_KINDS];
};

/* Returns counters that count nothing, but may be read. */
struct counters counters_none(void);
/* Counts the calling thread and all that it creates from now on. False, with the reason, if none
 * could be opened; `counters` may be read and closed all the same. */
bool counters_open(struct counters *counters, struct error *why_not);
/* Whether counters_open would succeed. */
bool counters_exist(void);
/* The same as counters_open for other events, each a type and a config of perf_event_open(2). */
struct counter_event {
    uint32_t type;
    uint64_t config;
};
bool counters_open_events(struct counters *counters,
                          const struct counter_event events[COUNTER_KINDS], struct error *why_not);
struct counters_reading counters_read(const struct counters *counters);
/* Events between two readings, scaled by time enabled over time running. NAN if not counted. */
double counters_between(const struct counters_reading *before, const struct counters_reading *after,
                        enum counter counter);
void counters_close(struct counters *counters);

#endif
