/* lockscale check: the conformance test, for the locks that the user names. */
#include "bench/cli/check/parts.h"
#include "bench/cli/inputs.h"
#include "bench/cli/output.h"
#include "bench/machine/cgroup.h"
#include "bench/machine/sysfile.h"
#include "bench/plugin/plugin.h"

#include <math.h>

/* Without --lock: the locks of the plug-ins if there are any, or else all that are not unsafe. */
static bool choose_locks(const struct invocation *invocation, const struct catalog *catalog,
                         struct lock_choices *locks, struct error *error)
{
    struct strings patterns = inputs_list(invocation, OPTION_LOCK);
    if (!patterns.count)
        for (size_t i = 0; i < catalog->count; i++)
            if (!ls_find(catalog->locks[i]->name))
                strings_add(&patterns, catalog->locks[i]->name);
    if (!patterns.count)
        strings_add(&patterns, "all");
    bool ok = catalog_choose(catalog, &patterns, locks, error);
    strings_free(&patterns);
    return ok;
}

static bool check_options(const struct invocation *invocation, struct error *error)
{
    static const struct {
        enum option_id option;
        bool with_traffic;
    } rules[] = {{OPTION_CHECK_THREADS, true},
                 {OPTION_TOPOLOGY, true},
                 {OPTION_OUTPUT, true},
                 {OPTION_CHECK_SEED, false},
                 {OPTION_CHECK_DURATION, false}};
    bool traffic = option_value(invocation, OPTION_TRAFFIC);
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (option_value(invocation, rules[i].option) && rules[i].with_traffic != traffic)
            return FAIL(error, "--%s %s --traffic", options[rules[i].option].name,
                        traffic ? "does not go with" : "needs");
    return true;
}

static void read_effort(const struct invocation *invocation, struct check_effort *effort)
{
    *effort = check_default_effort;
    /* Under a quota, a queue of spinners on hundreds of CPUs would hardly move. */
    double quota = cgroup_read(THIS_MACHINE).quota;
    if (quota < UINT16_MAX)
        effort->max_cpus = (uint32_t)ceil(quota);
    effort->duration_ns = (uint64_t)invocation->numbers[OPTION_CHECK_DURATION];
    effort->steps = effort->duration_ns / (check_default_effort.duration_ns / effort->steps);
    effort->stall_ns = (uint64_t)invocation->numbers[OPTION_CHECK_TIMEOUT];
}

static void replay(const struct check_subject *subject, const struct check_effort *effort,
                   uint64_t seed, struct check_report *report)
{
    for (enum check_property property = 0; property < CHECK_PROPERTIES; property++)
        report->findings[property] =
            (struct check_finding){CHECK_SKIPPED, .detail = "not tried in a replay"};
    report->decisive = CHECK_SIMULATED;
    check_explore(subject, effort, seed, &report->findings[CHECK_SIMULATED], &report->trace);
}

/* If `seed` is not 0, only the simulated execution with that seed is tried. */
static bool check_all(const struct invocation *invocation, const struct check_effort *effort,
                      uint64_t seed, struct checked *checked, struct error *error)
{
    size_t count = checked->locks.count;
    for (size_t i = 0; i < count; i++) {
        const struct lock_choice *lock = &checked->locks.items[i];
        struct check_subject subject = plugin_subject(lock);
        if (seed)
            replay(&subject, effort, seed, &checked->reports[i]);
        else
            check_lock(&subject, effort, &checked->reports[i]);
        sources_look_up(&subject, &checked->reports[i].trace);
        sources_demangle(&checked->reports[i].findings[CHECK_SIMULATED]);
        const struct check_finding *finding = decisive(&checked->reports[i]);
        if (finding->status == CHECK_UNABLE)
            return FAIL(error, "checking %s: %s", lock->name, finding->detail);
        if (count > 1 && !option_value(invocation, OPTION_QUIET))
            output_note("[%zu/%zu] %s: %s", i + 1, count, lock->name,
                        check_status_name(finding->status));
    }
    return true;
}

static int test_locks(const struct invocation *invocation, const struct lock_choices *locks,
                      const struct check_effort *effort, struct error *error)
{
    uint64_t seed = (uint64_t)invocation->numbers[OPTION_CHECK_SEED];
    struct checked checked = {*locks, NEW(struct check_report, locks->count), seed != 0};
    int status = EXIT_BAD_INPUT;
    if (check_all(invocation, effort, seed, &checked, error)) {
        checked_print(invocation, &checked);
        status = checked_failures(&checked) ? EXIT_FOUND_FAULT : EXIT_FINE;
    }
    free(checked.reports);
    return status;
}

static int execute(const struct invocation *invocation, struct error *error)
{
    struct check_effort effort;
    if (!check_options(invocation, error))
        return EXIT_BAD_INPUT;
    read_effort(invocation, &effort);
    struct catalog catalog;
    struct lock_choices locks = {0};
    int status = EXIT_BAD_INPUT;
    if (inputs_catalog(invocation, &catalog, error) &&
        choose_locks(invocation, &catalog, &locks, error))
        status = option_value(invocation, OPTION_TRAFFIC)
                     ? check_traffic(invocation, &locks, &effort, error)
                     : test_locks(invocation, &locks, &effort, error);
    free(locks.items);
    catalog_free(&catalog);
    return status;
}

const struct command check_command = {
    .name = "check",
    .operands = "[options]",
    .summary = "test whether locks are correct, or count their cache traffic",
    .description =
        "Tests whether locks are correct. Without --lock, it tests the locks of the plug-ins if "
        "you give any, and otherwise every lock that is not marked unsafe. The exit status is 1 if "
        "a lock fails.\nFirst it runs each lock with real threads. These tests cover mutual "
        "exclusion, lost wake-ups, progress with more threads than CPUs, try-acquire, nesting, "
        "shared mode and a queue of 300 waiters, and any fairness or NUMA batching that the lock "
        "claims. Then it runs the lock's source on a simulated machine that reorders memory "
        "accesses. If that fails, it prints the shortest failing sequence of steps that it found, "
        "which --seed replays. The last lines say what was not tested.\nWith --traffic it tests "
        "nothing, and instead counts how many cache lines move between CPUs for each acquisition. "
        "It simulates up to 256 threads, spread evenly over the NUMA nodes of --topology.",
    .formats = (const char *const[]){"table", "markdown", "json", NULL},
    .examples =
        (const char *const[]){"lockscale check", "lockscale check --plugin my_lock.c",
                              "lockscale check --lock mcs,two-phase:spin=0 --duration 2s",
                              "lockscale check --traffic --lock ticket,mcs,cna -o traffic.svg",
                              NULL},
    .execute = execute,
};
