/* The conformance test over every built-in lock that is not marked unsafe.
 *
 * Usage: registry.test [LOCK]...
 * A lock that is named must really run: it is a failure if it is missing or skipped. Naming none
 * tests all. STRESS_MS sets the length of each stress, STRESS_CPUS sizes it for a machine of that
 * many CPUs, and STRESS_WAITERS sets the longest queue. */
#include "bench/check/check.h"

#include <inttypes.h>
#include <stdio.h>

static uint64_t number_from(const char *variable, uint64_t fallback)
{
    const char *value = getenv(variable);
    return value ? strtoull(value, NULL, 10) : fallback;
}

static bool conforms(const struct ls_lock_ops *ops, const struct check_effort *effort,
                     bool must_run)
{
    struct check_report report;
    check_lock(&(struct check_subject){.ops = ops}, effort, &report);
    for (enum check_property property = 0; property < CHECK_PROPERTIES; property++) {
        const struct check_finding *finding = &report.findings[property];
        if (finding->status != CHECK_SKIPPED || property == report.decisive)
            printf("%-18s %-16s %-10s %9" PRIu64 "  %s\n", ops->name, check_property_name(property),
                   check_status_name(finding->status), finding->acquisitions, finding->detail);
    }
    enum check_status status = report.findings[report.decisive].status;
    if (status == CHECK_SKIPPED)
        return !must_run;
    return status == CHECK_OK || status == CHECK_UNDECIDED;
}

int main(int count, char **arguments)
{
    struct check_effort effort = check_default_effort;
    effort.duration_ns = number_from("STRESS_MS", 25) * 1000000;
    effort.cpus = (uint32_t)number_from("STRESS_CPUS", 0);
    effort.max_cpus = effort.cpus ? 0 : 8; /* builds often run under a quota on large hosts */
    effort.steps = 0;                      /* simulated.c searches */
    effort.waiters = (uint32_t)number_from("STRESS_WAITERS", effort.waiters);

    unsigned tested = 0, failed = 0;
    for (int i = 1; i < count; i++, tested++) {
        const struct ls_lock_ops *ops = ls_find(arguments[i]);
        if (!ops)
            printf("%-18s is not built in\n", arguments[i]);
        failed += !ops || !conforms(ops, &effort, true);
    }
    for (const struct ls_lock_ops *const *ops = ls_locks(); count == 1 && *ops; ops++) {
        if ((*ops)->flags & LS_UNSAFE)
            continue;
        failed += !conforms(*ops, &effort, false);
        tested++;
    }
    printf("%u of %u locks failed\n", failed, tested);
    return failed || !tested;
}
