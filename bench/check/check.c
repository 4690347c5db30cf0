#include "bench/check/check.h"

#include "bench/check/observe.h"
#include "bench/check/properties.h"
#include "bench/check/watchdog.h"

#include <stdio.h>
#include <string.h>

const struct check_effort check_default_effort = {
    .duration_ns = CHECK_DURATION_NS,
    .stall_ns = CHECK_STALL_NS,
    .overtakes = 1000000,
    /* More than a byte can count. ThreadSanitizer would take seconds over so many. */
    .waiters = UNDER_TSAN ? 20 : 300,
    .steps = 6000000,
};

#define MOST_TESTS 4

static const struct {
    const char *name;
    void (*tests[MOST_TESTS])(struct probe *probe); /* each gets a child of its own */
} properties[CHECK_PROPERTIES] = {
    [CHECK_ONE_THREAD] = {"one-thread", {test_one_thread}},
    [CHECK_EXCLUSION] = {"exclusion", {test_exclusion}},
    [CHECK_WAKE_UP] = {"wake-up", {test_wake_up}},
    [CHECK_PROGRESS] = {"progress", {test_progress}},
    [CHECK_TRY_ACQUIRE] = {"try-acquire", {test_try_acquire}},
    [CHECK_NESTING] = {"nesting", {test_nesting}},
    [CHECK_READERS] = {"readers", {test_readers}},
    [CHECK_ARRIVAL_ORDER] = {"arrival-order", {test_arrival_order}},
    [CHECK_BOUNDED_WAITING] = {"bounded-waiting", {test_bounded_waiting}},
    [CHECK_NUMA] = {"numa", {test_numa}},
    [CHECK_LARGE_MACHINE] = {"large-machine",
                             {test_many_writers, test_many_readers_inside,
                              test_many_readers_waiting, test_many_of_both}},
    [CHECK_SIMULATED] = {"simulated", {NULL}},
};

const char *check_property_name(enum check_property property)
{
    return properties[property].name;
}

const char *check_status_name(enum check_status status)
{
    static const char *const names[] = {"ok",      "violation", "stalled", "crashed",
                                        "skipped", "undecided", "unable"};
    return names[status];
}

const bool check_is_under_tsan = UNDER_TSAN;

/* Why the property does not apply, or NULL. */
static const char *exemption(const struct ls_lock_ops *ops, enum check_property property,
                             const struct check_effort *effort)
{
    const char *unavailable = ops->unavailable ? ops->unavailable() : NULL;
    if (unavailable)
        return unavailable;
    if (UNDER_TSAN && (ops->flags & LS_OPAQUE_TO_TSAN))
        return "ThreadSanitizer cannot see how it synchronises";
    if (ops->max_threads == 1 && property != CHECK_ONE_THREAD)
        return "it takes only one thread";
    switch (property) {
    case CHECK_TRY_ACQUIRE:
        return ops->try_acquire ? NULL : "it has no try_acquire";
    case CHECK_READERS:
        return ops->acquire_shared ? NULL : "it has no shared mode";
    case CHECK_ARRIVAL_ORDER:
        return ops->fairness == LS_FIFO ? NULL : "not claimed";
    case CHECK_BOUNDED_WAITING:
        return ops->fairness != LS_UNFAIR ? NULL : "not claimed";
    case CHECK_NUMA:
        return ops->flags & LS_NUMA_AWARE ? NULL : "not claimed";
    case CHECK_LARGE_MACHINE:
        return ops->max_threads == 2 ? "it takes only two threads"
               : effort->waiters     ? NULL
                                     : "not asked for";
    default:
        return NULL;
    }
}

static void skip(struct check_finding *finding, const char *reason)
{
    *finding = (struct check_finding){.status = CHECK_SKIPPED};
    snprintf(finding->detail, sizeof finding->detail, "%s", reason);
}

/* Stops at the first test that does not pass, and joins the notes of those that do. */
static void run_tests(struct probe *probe, enum check_property property,
                      struct check_finding *finding)
{
    *finding = (struct check_finding){.status = CHECK_OK};
    for (size_t i = 0; i < MOST_TESTS && properties[property].tests[i]; i++) {
        struct check_finding part;
        watchdog_run(probe, properties[property].tests[i], &part);
        finding->acquisitions = part.acquisitions += finding->acquisitions;
        if (part.status != CHECK_OK) {
            *finding = part;
            return;
        }
        size_t length = strlen(finding->detail);
        if (part.detail[0])
            snprintf(finding->detail + length, sizeof finding->detail - length, "%s%.300s",
                     length ? "; " : "", part.detail);
    }
}

void check_property(const struct check_subject *subject, enum check_property property,
                    const struct check_effort *effort, struct check_finding *finding)
{
    if (property == CHECK_SIMULATED) {
        check_explore(subject, effort, 0, finding, NULL);
        return;
    }
    const char *reason = exemption(subject->ops, property, effort);
    if (reason) {
        skip(finding, reason);
        return;
    }
    struct probe probe = {.subject = *subject, .effort = *effort, .seed = (unsigned)observe_now()};
    if (!probe.effort.cpus)
        probe.effort.cpus = observe_cpus();
    if (effort->max_cpus && probe.effort.cpus > effort->max_cpus)
        probe.effort.cpus = effort->max_cpus;
    /* A crowd gets more time in any case, since each of its threads must first have had a CPU. */
    if (property == CHECK_LARGE_MACHINE && effort->stall_ns == CHECK_STALL_NS)
        probe.effort.stall_ns = CHECK_STALL_NS / 2;
    run_tests(&probe, property, finding);
    /* A container may well refuse hundreds of threads, and the other verdicts stand without it. */
    if (property == CHECK_LARGE_MACHINE && finding->status == CHECK_UNABLE)
        finding->status = CHECK_SKIPPED;
}

static int gravity(enum check_status status)
{
    return check_is_failure(status)    ? 4
           : status == CHECK_UNABLE    ? 3
           : status == CHECK_UNDECIDED ? 2
                                       : status == CHECK_OK;
}

void check_lock(const struct check_subject *subject, const struct check_effort *effort,
                struct check_report *report)
{
    bool stalled = false;
    report->decisive = CHECK_ONE_THREAD;
    report->trace.seed = 0;
    check_explore(subject, effort, 0, &report->findings[CHECK_SIMULATED], &report->trace);
    /* The usual patience is there to spare a correct lock, and this one has already hung. */
    struct check_effort rest = *effort;
    if (report->findings[CHECK_SIMULATED].status == CHECK_STALLED &&
        rest.stall_ns == CHECK_STALL_NS)
        rest.stall_ns = SECOND;
    for (enum check_property property = 0; property < CHECK_PROPERTIES; property++) {
        struct check_finding *finding = &report->findings[property];
        if (property != CHECK_SIMULATED && stalled)
            skip(finding, "not tried after a stall");
        else if (property != CHECK_SIMULATED)
            check_property(subject, property, &rest, finding);
        stalled |= finding->status == CHECK_STALLED;
        if (gravity(finding->status) > gravity(report->findings[report->decisive].status))
            report->decisive = property;
    }
}
