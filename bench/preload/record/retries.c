#include "bench/preload/record/retries.h"

#include "bench/preload/record/threads.h"
#include "locks/sync/spin.h"

enum {
    INSTANT_NS = 200, /* too short for any work */
    BRIEF_NS = 3000,  /* a back-off, or a yield that found nothing else to run */
    NAP_CPU_NS = 50000,
    LONGEST_NAP_NS = 25000000
};

/* Reading the CPU time takes a system call, so a brief gap is assumed to have been all CPU time. */
static bool was_waiting(struct retry *retry, uint64_t gap, uint64_t usual_gap)
{
    if (gap <= BRIEF_NS) {
        retry->cpu_ns += gap;
        return gap <= INSTANT_NS || gap < usual_gap / 2 || gap > 2 * usual_gap;
    }
    uint64_t before = retry->cpu_ns;
    retry->cpu_ns = thread_cpu_ns();
    uint64_t used = retry->cpu_ns > before ? retry->cpu_ns - before : 0;
    return gap <= LONGEST_NAP_NS && used <= NAP_CPU_NS && used <= gap / 2;
}

uint64_t retry_resume(struct retry *retry, uint64_t usual_gap_ns)
{
    uint64_t now = spin_clock_ns(), gap = now - retry->tried_ns;
    bool waited = was_waiting(retry, gap, usual_gap_ns);
    retry->tried_ns = now;
    /* An interrupt looks like a little work, and does not end the wait. */
    retry->waited_ns = waited ? retry->waited_ns + gap : gap <= NAP_CPU_NS ? retry->waited_ns : 0;
    return waited ? gap : 0;
}

void retry_note_failure(struct retry *retry, uintptr_t lock)
{
    if (retry->lock != lock)
        *retry = (struct retry){lock, spin_clock_ns(), thread_cpu_ns(), 0};
}
