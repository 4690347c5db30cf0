#include "bench/run/watchdog.h"

#include "bench/base/file.h"
#include "bench/base/units.h"
#include "bench/machine/clock.h"
#include "locks/sync/futex.h"

#include <string.h>

#define FAIR_TURN_NS 200000
#define MOST_TIMEOUTS 20 /* a thread that gets no CPU for this long never will */

static bool is_runnable(const struct member *member)
{
    char *path = text_format("/proc/self/task/%ld/stat", member->id);
    struct text stat = {0};
    struct error ignored;
    const char *name_end =
        file_read(path, 4096, &stat, &ignored) ? strrchr(text_string(&stat), ')') : NULL;
    bool runnable = name_end && strncmp(name_end, ") R", 3) == 0;
    text_free(&stat);
    free(path);
    return runnable;
}

/* On a busy machine, or with far more threads than CPUs, the one thread that could go on may not
 * have run since progress ended. That is the scheduler's doing, and not the lock's. */
static bool someone_awaits_a_cpu(const struct crew *crew)
{
    for (unsigned i = 0; i < crew->setup.threads; i++) {
        const struct member *member = &crew->members[i];
        if (member_cpu_ns(member) - member->idle_cpu_ns < FAIR_TURN_NS && is_runnable(member))
            return true;
    }
    return false;
}

/* After each nap's worth of waiting. */
static bool has_stalled(struct crew *crew, uint64_t nap_ns)
{
    struct watch *watch = &crew->watch;
    uint64_t timeout_ns = crew->order->timeout_ns, progress = crew_progress(crew) + 1;
    crew->report->heartbeat++;
    crew->report->ops_so_far = setup_total_ops(&crew->setup);
    watch->idle_ns = progress == watch->progress ? watch->idle_ns + nap_ns : 0;
    watch->progress = progress;
    for (unsigned i = 0; watch->idle_ns == nap_ns && i < crew->setup.threads; i++)
        crew->members[i].idle_cpu_ns = member_cpu_ns(&crew->members[i]);
    return watch->idle_ns >= timeout_ns &&
           (watch->idle_ns >= MOST_TIMEOUTS * timeout_ns || !someone_awaits_a_cpu(crew)) &&
           crew_progress(crew) + 1 == progress;
}

bool watchdog_wait(struct crew *crew, uint64_t deadline_ns)
{
    uint64_t nap_ns = watchdog_nap_ns(crew->order), *napped_ns = &crew->watch.napped_ns;
    for (;;) {
        uint32_t finished = atomic_load(&crew->finished);
        uint64_t start = clock_now_ns(), rest_ns = nap_ns - *napped_ns;
        if (finished == crew->setup.threads || start >= deadline_ns)
            return true;
        futex_wait_for(&crew->finished, finished,
                       deadline_ns - start < rest_ns ? deadline_ns - start : rest_ns);
        *napped_ns += clock_now_ns() - start;
        if (*napped_ns < nap_ns)
            continue;
        *napped_ns = 0;
        if (has_stalled(crew, nap_ns))
            return false;
    }
}

void watchdog_explain(struct crew *crew, struct text *reason)
{
    const struct design *design = crew->order->design;
    if (design->explain_stall)
        design->explain_stall(crew->instance, &crew->setup, reason);
    if (reason->length == 0)
        text_printf(reason, "%u of %u threads stuck after %s operations",
                    crew->setup.threads - atomic_load(&crew->finished), crew->setup.threads,
                    label_count((double)setup_total_ops(&crew->setup)).text);
    text_printf(reason, " (no progress for %s)",
                label_duration((double)crew->order->timeout_ns).text);
}
