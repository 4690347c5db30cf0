#include "bench/machine/environment.h"

#include "bench/machine/cgroup.h"
#include "bench/machine/sysfile.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CPU_FOLDER "/sys/devices/system/cpu"
#define CLOCK_FOLDER "/sys/devices/system/clocksource/clocksource0"
#define MAX_IDLE_STATES 10 /* the kernel's limit */
#define DMI_PRODUCT "/sys/class/dmi/id/product_name"
#define DMI_VENDOR "/sys/class/dmi/id/sys_vendor"

static char *cpuinfo(const char *root, const char *key)
{
    return sysfile_field(root, "/proc/cpuinfo", key, ':');
}

/* x86 and POWER give the model's name under different keys. Arm gives only numbers. */
static char *read_cpu_model(const char *root)
{
    char *model = cpuinfo(root, "model name");
    if (!model)
        model = cpuinfo(root, "cpu");
    if (model)
        return model;
    char *implementer = cpuinfo(root, "CPU implementer"), *part = cpuinfo(root, "CPU part");
    if (implementer && part)
        model = text_format("Arm implementer %s part %s", implementer, part);
    free(implementer);
    free(part);
    return model;
}

static char *cpufreq_setting(const char *root, const struct cpu *cpu, const char *name)
{
    char *path = text_format(CPU_FOLDER "/cpu%u/cpufreq/%s", cpu->os_index, name);
    char *value = sysfile_first_line(root, path);
    free(path);
    return value;
}

static char *read_governor(const char *root, const struct topology *topology)
{
    struct strings seen = {0};
    struct text joined = {0};
    for (unsigned i = 0; i < topology->cpu_count; i++) {
        char *governor = cpufreq_setting(root, &topology->cpus[i], "scaling_governor");
        if (governor && !strings_contain(&seen, governor)) {
            text_printf(&joined, "%s%s", seen.count > 0 ? "," : "", governor);
            strings_add(&seen, governor);
        }
        free(governor);
    }
    char *governors = seen.count > 0 ? text_take(&joined) : NULL;
    strings_free(&seen);
    return governors;
}

/* Each frequency driver has a switch of its own. */
static enum turbo read_turbo(const char *root, const struct topology *topology)
{
    double on = 1 - sysfile_number(root, CPU_FOLDER "/intel_pstate/no_turbo");
    if (isnan(on))
        on = sysfile_number(root, CPU_FOLDER "/cpufreq/boost");
    if (!isnan(on))
        return on > 0 ? TURBO_ON : TURBO_OFF;

    enum turbo turbo = TURBO_UNKNOWN;
    for (unsigned i = 0; i < topology->cpu_count && turbo != TURBO_ON; i++) {
        char *boost = cpufreq_setting(root, &topology->cpus[i], "boost");
        if (boost)
            turbo = strcmp(boost, "0") == 0 ? TURBO_OFF : TURBO_ON;
        free(boost);
    }
    return turbo;
}

static void read_idle_state(struct environment *environment, const char *root, const char *folder)
{
    char *latency = text_format("%s/latency", folder), *name = text_format("%s/name", folder);
    char *disabled = text_format("%s/disable", folder);
    double exit_ns = 1000 * sysfile_number(root, latency);
    if (exit_ns >= 0 && !(exit_ns <= environment->idle_exit_ns) &&
        !(sysfile_number(root, disabled) > 0)) {
        environment->idle_exit_ns = exit_ns;
        free(environment->deepest_idle_state);
        environment->deepest_idle_state = sysfile_first_line(root, name);
    }
    free(latency);
    free(name);
    free(disabled);
}

static void read_idle_states(struct environment *environment, const char *root,
                             const struct topology *topology)
{
    for (unsigned i = 0; i < topology->cpu_count; i++) {
        for (unsigned state = 0; state < MAX_IDLE_STATES; state++) {
            char *folder =
                text_format(CPU_FOLDER "/cpu%u/cpuidle/state%u", topology->cpus[i].os_index, state);
            read_idle_state(environment, root, folder);
            free(folder);
        }
    }
}

/* Takes over `text`. */
static char *unless_empty(char *text)
{
    if (text && text[0])
        return text;
    free(text);
    return NULL;
}

/* The first sign that matches names the hypervisor. Arm has no CPU flag for a guest, so these signs
 * are all that there is to go by. */
static const struct {
    const char *path, *pattern, *hypervisor;
} guest_signs[] = {
    {DMI_PRODUCT, "*.metal*", NULL}, /* a cloud's bare machine has the same vendor as its guests */
    {"/sys/hypervisor/type", "xen", "Xen"},
    {CLOCK_FOLDER "/available_clocksource", "*kvm-clock*", "KVM"},
    {CLOCK_FOLDER "/available_clocksource", "*hyperv*", "Hyper-V"},
    {DMI_PRODUCT, "KVM*", "KVM"},
    {DMI_PRODUCT, "VMware*", "VMware"},
    {DMI_PRODUCT, "VirtualBox", "VirtualBox"},
    {DMI_PRODUCT, "Virtual Machine", "Hyper-V"},
    {DMI_PRODUCT, "Google Compute Engine", "Google Compute Engine"},
    {DMI_PRODUCT, "Apple Virtualization*", "Apple Virtualization"},
    {DMI_VENDOR, "Amazon EC2", "Amazon EC2"},
    {DMI_VENDOR, "Parallels*", "Parallels"},
    {DMI_VENDOR, "QEMU", "QEMU"},
    {"/proc/device-tree/compatible", "linux,dummy-virt", "QEMU"},
};

/* Frees `text`. */
static bool take_match(char *text, const char *pattern)
{
    bool matches = text && fnmatch(pattern, text, 0) == 0;
    free(text);
    return matches;
}

static const char *read_hypervisor(const char *root)
{
    for (size_t i = 0; i < COUNT_OF(guest_signs); i++)
        if (take_match(sysfile_first_line(root, guest_signs[i].path), guest_signs[i].pattern))
            return guest_signs[i].hypervisor;
    return take_match(cpuinfo(root, "flags"), "*hypervisor*") ? "unidentified" : NULL;
}

struct environment environment_read(const char *root, const struct topology *topology)
{
    const char *tunables = getenv("GLIBC_TUNABLES");
    struct environment environment = {
        .cpu_model = read_cpu_model(root),
        .os = sysfile_field(root, "/etc/os-release", "PRETTY_NAME", '='),
        .governor = read_governor(root, topology),
        .clock_source = sysfile_first_line(root, CLOCK_FOLDER "/current_clocksource"),
        .hypervisor = read_hypervisor(root),
        .turbo = read_turbo(root, topology),
        .numa_balancing = sysfile_number(root, "/proc/sys/kernel/numa_balancing"),
        .isolated_cpus = unless_empty(sysfile_first_line(root, CPU_FOLDER "/isolated")),
        .idle_exit_ns = NAN,
        .glibc_tunables = unless_empty(tunables ? memory_copy_string(tunables) : NULL),
        .memory_bytes = 1024 * sysfile_field_number(root, "/proc/meminfo", "MemTotal", ':'),
        .cpu_quota = cgroup_read(root).quota,
    };
    read_idle_states(&environment, root, topology);
    return environment;
}

void environment_free(struct environment *environment)
{
    free(environment->cpu_model);
    free(environment->os);
    free(environment->governor);
    free(environment->clock_source);
    free(environment->isolated_cpus);
    free(environment->deepest_idle_state);
    free(environment->glibc_tunables);
}
