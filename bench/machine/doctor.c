#include "config.h"

#include "bench/machine/doctor.h"

#include "bench/base/json.h"
#include "bench/base/units.h"
#include "bench/machine/sysfile.h"

#include <hwloc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LOAD_SAMPLE_NS (100 * NS_PER_MS)
#define MAX_BUSY_CPUS 0.5 /* one busy program is enough to preempt a lock's holder */
/* Lower during a run, because our threads compete with that program. */
#define MAX_BUSY_CPUS_IN_RUN 0.25
#define MIN_BUSY_TICKS 25      /* fewer may be rounding, or the kernel's own work */
#define MAX_IDLE_EXIT_NS 20000 /* several times what a wake-up costs otherwise */
#define MAX_STEAL_SHARE 0.02
#define MIN_STEAL_TICKS 3 /* fewer may be rounding */
#define MAX_CLOCK_NS 150  /* a counter read from user space stays well below this */

/* Frees `message`. A check that passes has no advice. */
static json_t *finding(const char *check, const char *advice, char *message)
{
    json_t *json = json_object();
    json_set_text(json, "check", check);
    json_object_set_new(json, "ok", json_boolean(!advice));
    json_set_text(json, "message", message);
    json_set_text(json, "advice", advice);
    free(message);
    return json;
}

#define PASS(check, ...) finding(check, NULL, text_format(__VA_ARGS__))
#define WARN(check, advice, ...) finding(check, advice, text_format(__VA_ARGS__))

static json_t *check_topology(const struct topology *topology)
{
    if (!topology->is_this_machine)
        return WARN("topology", "unset HWLOC_XMLFILE, HWLOC_SYNTHETIC and HWLOC_FSROOT",
                    "hwloc describes another machine, so no thread can be pinned");
    if (topology->cpu_count == 1)
        return WARN("topology", "widen the taskset or cpuset, or use a larger machine",
                    "only one CPU is usable, so threads never run at the same time");
    return PASS("topology", "%u usable CPUs on %u core%s, %u NUMA node%s and %u package%s",
                topology->cpu_count, topology->core_count, PLURAL(topology->core_count),
                topology->node_count, PLURAL(topology->node_count), topology->package_count,
                PLURAL(topology->package_count));
}

static json_t *check_core_kinds(const struct topology *topology)
{
    if (topology->kind_count == 1)
        return PASS("core-kinds", "all usable cores are of one kind");
    struct text advice = {0};
    text_append(&advice, "keep to the fastest kind: taskset -c ");
    const char *separator = "";
    for (unsigned i = 0; i < topology->cpu_count; i++) {
        if (topology->by_os_index[i]->kind != topology->kind_count - 1)
            continue;
        text_printf(&advice, "%s%u", separator, topology->by_os_index[i]->os_index);
        separator = ",";
    }
    text_append(&advice, " lockscale ...");
    json_t *json = WARN("core-kinds", text_string(&advice),
                        "the cores are of %u kinds, so curves bend where slower ones join in",
                        topology->kind_count);
    text_free(&advice);
    return json;
}

static json_t *check_governor(const char *governor)
{
    if (!governor)
        return PASS("governor", "the kernel shows no frequency governor");
    if (strcmp(governor, "performance") == 0)
        return PASS("governor", "the frequency governor is performance");
    return WARN("governor", "as root: cpupower frequency-set -g performance",
                "the frequency governor is %s, so threads that sleep run slower than those that "
                "spin",
                governor);
}

static json_t *check_turbo(enum turbo turbo)
{
    if (turbo != TURBO_ON)
        return PASS("turbo", "%s",
                    turbo == TURBO_OFF ? "turbo is off" : "the kernel shows no turbo switch");
    return WARN("turbo",
                "as root, in /sys/devices/system/cpu: write 1 to intel_pstate/no_turbo, or 0 to "
                "cpufreq/boost",
                "turbo is on, so the CPUs run faster with few threads than with many");
}

/* The load average is not used, because it covers CPUs that we will not use and remembers the last
 * minute. */
static json_t *check_load(const struct interference *while_asleep, unsigned cpu_count)
{
    if (while_asleep->total_ticks == 0)
        return PASS("load", "the kernel shows no CPU times");
    double busy = (double)while_asleep->busy_ticks / (double)while_asleep->total_ticks * cpu_count;
    if (busy <= MAX_BUSY_CPUS)
        return PASS("load", "the usable CPUs are idle");
    return WARN("load", "stop those programs, or keep to idle CPUs with taskset or --cpus",
                "other programs keep %.1f of %u usable CPU%s busy", busy, cpu_count,
                PLURAL(cpu_count));
}

static json_t *check_load_in_run(const struct interference *during, unsigned cpu_count)
{
    double others = (double)during->busy_ticks - (double)during->own_ticks;
    double busy = others / fmax(1, (double)during->total_ticks) * cpu_count;
    if (others < MIN_BUSY_TICKS || busy <= MAX_BUSY_CPUS_IN_RUN)
        return PASS("load-in-run", "other programs left the CPUs alone during the run");
    return WARN("load-in-run", "stop those programs, or keep to idle CPUs with taskset",
                "other programs kept %.1f of %u usable CPU%s busy during the run, which stretches "
                "work and critical sections",
                busy, cpu_count, PLURAL(cpu_count));
}

/* Steal time is judged as a share of the time in which the CPUs had work, because nothing can be
 * stolen from an idle CPU. */
static json_t *check_steal(const struct interference *over, const char *when)
{
    if (over->steal_ticks < MIN_STEAL_TICKS)
        return PASS("steal", "no steal time %s", when);
    double share = (double)over->steal_ticks / (double)(over->steal_ticks + over->busy_ticks);
    if (share <= MAX_STEAL_SHARE)
        return PASS("steal", "steal time was %.1f%% %s", 100 * share, when);
    return WARN("steal",
                "use dedicated CPUs or a quieter hour, and compare only cases from the same run",
                "steal time was %.1f%% %s: the hypervisor gave this machine's CPUs to other guests",
                100 * share, when);
}

#define LIFT_QUOTA                                                                                 \
    "lift the quota (docker --cpus, a Kubernetes CPU limit, systemd's CPUQuota) "                  \
    "and confine the run with a cpuset instead"

static json_t *check_quota(double quota, unsigned cpu_count)
{
    if (isnan(quota))
        return PASS("quota", "no cgroup CPU quota");
    if (quota >= cpu_count)
        return PASS("quota", "the cgroup quota of %s CPU%s covers all that are usable",
                    label_number(quota).text, PLURAL(quota));
    return WARN("quota", LIFT_QUOTA, "a cgroup quota allows the time of %.3g CPU%s, of %u usable",
                quota, PLURAL(quota), cpu_count);
}

static json_t *check_throttling(const struct interference *over, const char *when)
{
    double periods = (double)over->throttled_periods;
    if (periods == 0)
        return PASS("throttling", "the cgroup was not throttled %s", when);
    return WARN("throttling", LIFT_QUOTA,
                "the cgroup was throttled %s time%s %s, which stops all threads",
                label_count(periods).text, PLURAL(periods), when);
}

static json_t *check_virtualisation(const char *hypervisor)
{
    if (!hypervisor)
        return PASS("virtualisation", "no sign of a hypervisor");
    return WARN("virtualisation",
                "measure on bare metal, or mention the virtual machine when you quote the figures",
                "this is a virtual machine (%s): its topology may not be the hardware's, and "
                "waking a thread costs more",
                hypervisor);
}

static json_t *check_numa_balancing(bool balancing, unsigned node_count)
{
    if (!balancing || node_count == 1)
        return PASS("numa-balancing", "the kernel moves no pages between NUMA nodes");
    return WARN("numa-balancing", "as root: sysctl kernel.numa_balancing=0",
                "automatic NUMA balancing is on, and may move pages during a long trial");
}

static json_t *check_isolation(const char *list, const struct topology *topology)
{
    hwloc_bitmap_t isolated = hwloc_bitmap_alloc();
    if (!isolated)
        memory_exhausted();
    bool any = list && hwloc_bitmap_list_sscanf(isolated, list) == 0;
    unsigned usable = 0;
    for (unsigned i = 0; any && i < topology->cpu_count; i++)
        usable += hwloc_bitmap_isset(isolated, topology->cpus[i].os_index) != 0;
    hwloc_bitmap_free(isolated);
    if (!any)
        return PASS("isolated-cpus", "no CPU is isolated");
    if (usable == 0)
        return WARN("isolated-cpus",
                    "isolated CPUs are the quietest, so choose them with taskset -c",
                    "CPUs %s are isolated, and this run does not use them", list);
    return WARN("isolated-cpus",
                "use a placement that pins threads, and use taskset to choose only isolated CPUs "
                "or only others",
                "CPUs %s are isolated, %u of the %u usable: threads that are not pinned pile up on "
                "one of them",
                list, usable, topology->cpu_count);
}

static json_t *check_idle_states(const char *deepest, double exit_ns)
{
    if (isnan(exit_ns))
        return PASS("idle-states", "the kernel shows no idle states");
    if (exit_ns <= MAX_IDLE_EXIT_NS)
        return PASS("idle-states", "an idle CPU wakes within %s", label_duration(exit_ns).text);
    return WARN("idle-states",
                "as root: cpupower idle-set -D 20; or change nothing, if your own program runs "
                "with these idle states",
                "an idle CPU may enter %s and take %s to wake, which slows locks that sleep",
                deepest ? deepest : "a deep state", label_duration(exit_ns).text);
}

static json_t *check_tunables(const char *tunables)
{
    if (!tunables)
        return PASS("glibc-tunables", "GLIBC_TUNABLES is not set");
    return WARN("glibc-tunables", "unset it, or mention it when you quote the figures",
                "GLIBC_TUNABLES is %.200s, which can change how the pthread locks spin and elide",
                tunables);
}

static bool is_slow_clock_source(const char *source)
{
    return strcmp(source, "hpet") == 0 || strcmp(source, "acpi_pm") == 0 ||
           strstr(source, "jiffies");
}

static json_t *check_clock(const char *source, struct clock_quality clock)
{
    if (!source)
        source = "unknown";
    bool slow = is_slow_clock_source(source) || clock.cost_ns > MAX_CLOCK_NS ||
                clock.resolution_ns > MAX_CLOCK_NS;
    const char *advice = "distrust short waits from --latency; choose tsc or arch_sys_counter in "
                         "/sys/devices/system/clocksource/clocksource0 if it is offered";
    return finding("clock", slow ? advice : NULL,
                   text_format("clock source %s%s: reading it takes %s, and its resolution is %s",
                               source, slow ? " is slow" : "", label_duration(clock.cost_ns).text,
                               label_duration(clock.resolution_ns).text));
}

static json_t *check_build(const struct evidence *evidence)
{
    static const char *const slow_flags[] = {"-fsanitize", "--coverage", "-fprofile-arcs", "-pg",
                                             "-Og"};
    const char *advice = "build again after a plain ./configure";
    if (evidence->sanitizer)
        return WARN("build", advice, "this is a sanitizer build (%s), whose timings mean nothing",
                    evidence->sanitizer);
    bool debug = !evidence->optimised;
    for (size_t i = 0; i < COUNT_OF(slow_flags); i++)
        debug |= strstr(evidence->cflags, slow_flags[i]) != NULL;
    if (debug)
        return WARN("build", advice,
                    "this is a debug build (CFLAGS=%s), whose timings mean nothing",
                    evidence->cflags);
    return PASS("build", "this is an optimised build");
}

json_t *doctor_judge(const struct evidence *evidence)
{
    const struct topology *topology = evidence->topology;
    const struct environment *environment = &evidence->environment;
    json_t *checks[] = {
        check_topology(topology),
        check_core_kinds(topology),
        check_governor(environment->governor),
        check_turbo(environment->turbo),
        check_load(&evidence->while_asleep, topology->cpu_count),
        check_virtualisation(environment->hypervisor),
        check_steal(&evidence->since_boot, "since boot"),
        check_quota(environment->cpu_quota, topology->cpu_count),
        check_throttling(&evidence->since_boot, "so far"),
        check_numa_balancing(environment->numa_balancing > 0, topology->node_count),
        check_isolation(environment->isolated_cpus, topology),
        check_idle_states(environment->deepest_idle_state, environment->idle_exit_ns),
        check_tunables(environment->glibc_tunables),
        check_clock(environment->clock_source, evidence->clock),
        check_build(evidence),
    };
    json_t *findings = json_array();
    for (size_t i = 0; i < COUNT_OF(checks); i++)
        json_array_append_new(findings, checks[i]);
    return findings;
}

json_t *doctor_judge_run(const struct interference *during, unsigned cpu_count)
{
    return json_pack("[ooo]", check_load_in_run(during, cpu_count),
                     check_steal(during, "during the run"),
                     check_throttling(during, "during the run"));
}

static struct interference interference_since(const struct topology *topology,
                                              const struct interference *start)
{
    struct interference now = interference_read(topology);
    return interference_between(start, &now);
}

json_t *doctor_examine(const struct topology *topology)
{
    struct evidence evidence = {.topology = topology, .cflags = LOCKSCALE_CFLAGS};
#ifdef LOCKSCALE_SANITIZER
    evidence.sanitizer = LOCKSCALE_SANITIZER;
#endif
#ifdef __OPTIMIZE__
    evidence.optimised = true;
#endif
    evidence.environment = environment_read(THIS_MACHINE, topology);
    evidence.clock = clock_measure();
    evidence.since_boot = interference_read(topology);
    nanosleep(&(struct timespec){.tv_nsec = LOAD_SAMPLE_NS}, NULL);
    evidence.while_asleep = interference_since(topology, &evidence.since_boot);

    json_t *findings = doctor_judge(&evidence);
    environment_free(&evidence.environment);
    return findings;
}

json_t *doctor_examine_since(const struct topology *topology, const struct interference *start)
{
    struct interference during = interference_since(topology, start);
    return doctor_judge_run(&during, topology->cpu_count);
}
