/* The proof of the conformance test: it catches each faulty lock, for the right reason, and does
 * not blame a lock that is only slow. */
#include "tests/conformance/faults.h"

#include "bench/check/observe.h"
#include "bench/check/probe.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

/* Races need luck, which a busy machine has less of, so a faulty lock gets attempts for this long.
 */
#define PATIENCE (120 * SECOND)
#define SHORT_STALL (150 * MILLISECOND)

static bool needs_tsan(const struct fault *fault)
{
    return strcmp(fault->words, "ThreadSanitizer") == 0;
}

/* One attempt. */
static bool is_judged_right(const struct fault *fault)
{
    /* ThreadSanitizer stops all threads for longer than a short stall to write a report. */
    struct check_effort effort = {
        .duration_ns = 50 * MILLISECOND,
        .stall_ns = needs_tsan(fault) ? check_default_effort.stall_ns : SHORT_STALL,
        .overtakes = 100,
        .max_cpus = 4,
        .waiters = 300,
    };
    struct check_finding finding;
    check_property(&(struct check_subject){.ops = &fault->ops}, fault->property, &effort, &finding);
    bool right = finding.status == fault->status && strstr(finding.detail, fault->words);
    printf("%s %s: %s: %s\n", right ? "right" : "missed", fault->ops.name,
           check_status_name(finding.status), finding.detail);
    return right;
}

static bool is_caught(const struct fault *fault)
{
    for (uint64_t start = observe_now(); observe_now() - start < PATIENCE;)
        if (is_judged_right(fault))
            return true;
    return false;
}

/* Its test lasts several stall times, nearly all of it asleep. */
static void crawl(struct ls_lock *lock, struct ls_thread *self)
{
    (void)lock, (void)self;
    observe_nap(5 * MILLISECOND);
}

/* Gets no CPU for longer than the stall time, as under a CPU quota. */
static void faint(struct ls_lock *lock, struct ls_thread *self)
{
    (void)lock;
    if (self->scratch[0]++)
        return;
    struct timespec period = {.tv_nsec = (long)(4 * SHORT_STALL)};
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGCONT};
    if (timer_create(CLOCK_MONOTONIC, &event, &timer) != 0 ||
        timer_settime(timer, 0, &(struct itimerspec){period, period}, NULL) != 0)
        abort();
    raise(SIGSTOP);
}

/* Like crawl, but its naps outlast the stall time, so the same test must blame it. */
static void hibernate(struct ls_lock *lock, struct ls_thread *self)
{
    (void)lock, (void)self;
    observe_nap(PATIENCE);
}

/* No luck is needed, and a single false accusation is a failure, so there is one attempt. */
static bool gets_verdict(enum check_status status, const char *name,
                         void (*operation)(struct ls_lock *, struct ls_thread *))
{
    struct ls_lock_ops ops = {.name = name, .size = 1, .acquire = operation, .release = operation};
    return is_judged_right(&(struct fault){CHECK_ONE_THREAD, status, "", ops});
}

int main(void)
{
    bool right = gets_verdict(CHECK_OK, "slow", crawl);
    right &= gets_verdict(CHECK_OK, "denied-a-cpu", faint);
    right &= gets_verdict(CHECK_STALLED, "too-slow", hibernate);
    for (const struct fault *fault = faults; fault->ops.name; fault++)
        if (UNDER_TSAN || !needs_tsan(fault))
            right &= is_caught(fault);
    return !right;
}
