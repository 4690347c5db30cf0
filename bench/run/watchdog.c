#include "bench/run/watchdog.h"

#include "bench/base/units.h"
#include "bench/machine/clock.h"
#include "locks/sync/futex.h"

#include <unistd.h>

/* This is called after each nap's worth of waiting. There may be thousands of threads, so one tick
 * counts as enough of a chance to run. */
static bool has_stalled(struct crew *crew, uint64_t nap_ns)
{
    struct stall *stall = &crew->stall;
    if (!stall->process)
        *stall = (struct stall){.process = getpid(), .limit_ns = crew->order->timeout_ns};
    crew->report->heartbeat++;
    crew->report->ops_so_far = setup_total_ops(&crew->setup);
    /* The progress is raised by one, so that the first look always sees a change. */
    return stall_is_certain(stall, crew_progress(crew) + 1, nap_ns) &&
           crew_progress(crew) + 1 == stall->progress;
}

bool watchdog_wait(struct crew *crew, uint64_t deadline_ns)
{
    uint64_t nap_ns = watchdog_nap_ns(crew->order), *napped_ns = &crew->napped_ns;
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
