#include "bench/machine/describe.h"

#include "bench/base/json.h"
#include "bench/machine/clock.h"
#include "bench/machine/environment.h"
#include "bench/machine/levels.h"
#include "bench/machine/sysfile.h"

#include <math.h>
#include <sys/utsname.h>
#include <unistd.h>

static void describe_system(json_t *machine, const struct environment *environment)
{
    struct utsname names;
    bool named = uname(&names) == 0;
    char libc[64];
    bool is_glibc = confstr(_CS_GNU_LIBC_VERSION, libc, sizeof libc) > 0;
    json_set_text(machine, "hostname", named ? names.nodename : NULL);
    json_set_text(machine, "cpu_model", environment->cpu_model);
    json_set_text(machine, "architecture", named ? names.machine : NULL);
    json_set_text(machine, "kernel", named ? names.release : NULL);
    json_set_text(machine, "os", environment->os);
    json_set_text(machine, "libc", is_glibc ? libc : NULL);
    json_set_number(machine, "memory_bytes", environment->memory_bytes);
}

static void describe_cpus(json_t *machine, const struct topology *topology)
{
    json_set_number(machine, "cpus", topology->cpu_count);
    json_set_number(machine, "cores", topology->core_count);
    json_set_number(machine, "caches", topology->cache_count);
    json_set_number(machine, "numa_nodes", topology->node_count);
    json_set_number(machine, "packages", topology->package_count);
    json_set_number(machine, "cpu_kinds", topology->kind_count);
    json_t *cpus = json_array();
    for (unsigned i = 0; i < topology->cpu_count; i++) {
        json_t *cpu = json_object();
        json_set_number(cpu, "cpu", topology->cpus[i].os_index);
        for (enum level level = 0; level < LEVEL_COUNT; level++)
            json_set_number(cpu, level_name(level), level_group(level, &topology->cpus[i]));
        json_array_append_new(cpus, cpu);
    }
    json_object_set_new(machine, "topology", cpus);
}

static void describe_settings(json_t *machine, const struct environment *environment)
{
    enum turbo turbo = environment->turbo;
    json_set_text(machine, "governor", environment->governor);
    json_object_set_new(machine, "turbo",
                        turbo == TURBO_UNKNOWN ? json_null() : json_boolean(turbo == TURBO_ON));
    json_set_text(machine, "hypervisor", environment->hypervisor);
    json_set_number(machine, "cpu_quota", environment->cpu_quota);
    json_set_text(machine, "isolated_cpus", environment->isolated_cpus);
    json_set_text(machine, "deepest_idle_state", environment->deepest_idle_state);
    json_set_number(machine, "idle_exit_ns", environment->idle_exit_ns);
    json_object_set_new(machine, "numa_balancing",
                        isnan(environment->numa_balancing)
                            ? json_null()
                            : json_boolean(environment->numa_balancing > 0));
    json_set_text(machine, "glibc_tunables", environment->glibc_tunables);

    struct clock_quality quality = clock_measure();
    json_t *clock = json_object();
    json_set_text(clock, "source", environment->clock_source);
    json_set_number(clock, "cost_ns", round(quality.cost_ns * 10) / 10);
    json_set_number(clock, "resolution_ns", quality.resolution_ns);
    json_object_set_new(machine, "clock", clock);
}

json_t *machine_describe(const struct topology *topology)
{
    json_t *machine = json_object();
    if (!topology->is_this_machine) {
        describe_cpus(machine, topology);
        return machine;
    }
    struct environment environment = environment_read(THIS_MACHINE, topology);
    describe_system(machine, &environment);
    describe_cpus(machine, topology);
    describe_settings(machine, &environment);
    environment_free(&environment);
    return machine;
}

static const json_t *member_or_null(const json_t *object, const char *key)
{
    const json_t *member = json_object_get(object, key);
    return member ? member : json_null();
}

const char *machine_difference(const json_t *a, const json_t *b)
{
    /* memory_bytes is not compared, because it changes by a few pages from one boot to the next. */
    static const char *const keys[] = {
        "architecture", "cpu_model", "cpus",     "cores",      "caches",  "numa_nodes",
        "packages",     "cpu_kinds", "topology", "hypervisor", "kernel",  "os",
        "libc",         "governor",  "turbo",    "cpu_quota",  "hostname"};
    /* Older files lack these keys, so a missing one is no difference. */
    static const char *const newer_keys[] = {"isolated_cpus", "deepest_idle_state",
                                             "numa_balancing", "glibc_tunables"};
    for (size_t i = 0; i < COUNT_OF(newer_keys); i++) {
        const json_t *one = json_object_get(a, newer_keys[i]);
        const json_t *other = json_object_get(b, newer_keys[i]);
        if (one && other && !json_equal(one, other))
            return newer_keys[i];
    }
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (!json_equal(member_or_null(a, keys[i]), member_or_null(b, keys[i])))
            return keys[i];
    return NULL;
}
