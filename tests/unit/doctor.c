/* Each finding fires, and does not, on a made-up /sys and /proc. */
#include "tests/unit/machines.h"

#include "bench/machine/doctor.h"

#include <ftw.h>
#include <stdio.h>
#include <string.h>

#define CPU "/sys/devices/system/cpu"
#define CLOCK "/sys/devices/system/clocksource/clocksource0"
#define DMI "/sys/class/dmi/id"

static char root[64];
static struct topology topology;
static struct evidence evidence;

static void put(const char *path, const char *contents)
{
    struct error error;
    char *full = text_format("%s%s", root, path), *name = strrchr(full, '/');
    *name = '\0';
    assert_true(file_make_folder(full, &error));
    *name = '/';
    FILE *file = fopen(full, "w");
    assert_non_null(file);
    fprintf(file, "%s\n", contents);
    fclose(file);
    free(full);
}

static void become(struct topology other)
{
    topology_free(&topology);
    topology = other;
    topology.is_this_machine = true;
}

/* Four CPUs, and no file at all. */
static int set_up(void **state __attribute__((unused)))
{
    snprintf(root, sizeof root, "/tmp/lockscale-doctor-XXXXXX");
    unsetenv("GLIBC_TUNABLES");
    become(machine_from("numa:2 core:2 pu:1"));
    evidence = (struct evidence){
        .topology = &topology, .clock = {20, 10}, .cflags = "-g -O2", .optimised = true};
    return !mkdtemp(root);
}

static int remove_entry(const char *path, const struct stat *status __attribute__((unused)),
                        int type __attribute__((unused)), struct FTW *walk __attribute__((unused)))
{
    return remove(path);
}

static int tear_down(void **state __attribute__((unused)))
{
    topology_free(&topology);
    return nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* Exactly the checks in `expected` warn, each with advice, and `text` is said. Frees `findings`. */
static void assert_findings(json_t *findings, const char *expected, const char *text)
{
    struct text warned = {0};
    for (size_t i = 0; i < json_array_size(findings); i++) {
        json_t *finding = json_array_get(findings, i);
        bool ok = json_is_true(json_object_get(finding, "ok"));
        assert_int_equal(json_string_length(json_object_get(finding, "advice")) == 0, ok);
        if (!ok)
            text_printf(&warned, "%s%s", warned.length > 0 ? " " : "",
                        json_string_value(json_object_get(finding, "check")));
    }
    assert_string_equal(text_string(&warned), expected);
    char *all = json_dumps(findings, 0);
    if (!strstr(all, text))
        fail_msg("'%s' is not in %s", text, all);
    free(all);
    text_free(&warned);
    json_decref(findings);
}

static void expect(const char *warnings, const char *text)
{
    evidence.environment = environment_read(root, &topology);
    evidence.since_boot = interference_read_below(root, &topology);
    assert_findings(doctor_judge(&evidence), warnings, text);
    environment_free(&evidence.environment);
}

/* What happens between the files as they are and one of them changed. */
static struct interference change(const char *path, const char *contents)
{
    struct interference before = interference_read_below(root, &topology);
    put(path, contents);
    struct interference after = interference_read_below(root, &topology);
    struct interference during = interference_between(&before, &after);
    during.own_ticks = during.busy_ticks;
    return during;
}

static void expect_of_run(struct interference during, const char *warnings, const char *text)
{
    assert_findings(doctor_judge_run(&during, topology.cpu_count), warnings, text);
}

TEST(missing_and_garbled_files_raise_no_alarm)
{
    expect("", "4 usable CPUs on 4 cores, 2 NUMA nodes and 1 package");
    put("/proc/stat", "cpu\ncpu0\ncpu1 x y\ncpu99999999999999999999 1");
    put("/proc/self/cgroup", "\n:\n0::/");
    put("/proc/self/mountinfo", "\n- cgroup2\n1 2 0:3 / /cg rw - cgroup2 none rw");
    put("/cg/cpu.max", "soon");
    put(CPU "/cpufreq/boost", "");
    expect("", "no cgroup CPU quota");
}

TEST(governor)
{
    put(CPU "/cpu0/cpufreq/scaling_governor", "performance");
    put(CPU "/cpu4/cpufreq/scaling_governor", "ondemand"); /* not usable */
    expect("", "governor is performance");
    put(CPU "/cpu3/cpufreq/scaling_governor", "powersave");
    expect("governor", "performance,powersave");
}

TEST(turbo_under_each_driver)
{
    static const char *const switches[][3] = {{CPU "/cpu2/cpufreq/boost", "1", "0"},
                                              {CPU "/cpufreq/boost", "1", "0"},
                                              {CPU "/intel_pstate/no_turbo", "0", "1"}};
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        put(switches[i][0], switches[i][1]);
        expect("turbo", "turbo is on");
        put(switches[i][0], switches[i][2]);
        expect("", "turbo is off");
    }
}

TEST(load_counts_only_on_usable_cpus)
{
    become(machine_from("pu:2"));
    evidence.while_asleep =
        change("/proc/stat", "cpu  11 0 0 14 5\ncpu0 1 0 0 9\ncpu1 0 0 0 5 5\ncpu2 10 0 0 0");
    expect("", "are idle");
    evidence.while_asleep = change("/proc/stat", "cpu0 5 3 3 9\ncpu1 0 0 0 15 5");
    expect("load", "1.0 of 2");
}

TEST(load_during_the_run_leaves_out_our_own)
{
    struct interference during = {.total_ticks = 4000, .busy_ticks = 3000, .own_ticks = 2900};
    expect_of_run(during, "", "left the CPUs alone");
    during.own_ticks = 2000;
    expect_of_run(during, "load-in-run", "1.0 of 4");
    expect_of_run((struct interference){.total_ticks = 8, .busy_ticks = 8}, "", "alone");
}

TEST(isolated_cpus)
{
    put(CPU "/isolated", "");
    expect("", "no CPU is isolated");
    put(CPU "/isolated", "8-11");
    expect("isolated-cpus", "does not use them");
    put(CPU "/isolated", "1,3-5");
    expect("isolated-cpus", "2 of the 4 usable");
}

TEST(idle_states_count_where_enabled_on_a_usable_cpu)
{
    put(CPU "/cpu1/cpuidle/state1/name", "C1");
    put(CPU "/cpu1/cpuidle/state1/latency", "2");
    put(CPU "/cpu4/cpuidle/state2/latency", "900");
    expect("", "wakes within 2 µs");
    put(CPU "/cpu2/cpuidle/state3/name", "C6");
    put(CPU "/cpu2/cpuidle/state3/latency", "170");
    expect("idle-states", "C6 and take 170 µs");
    put(CPU "/cpu2/cpuidle/state3/disable", "1");
    expect("", "wakes within 2 µs");
}

TEST(glibc_tunables)
{
    setenv("GLIBC_TUNABLES", "glibc.pthread.mutex_spin_count=0", 1);
    expect("glibc-tunables", "mutex_spin_count=0");
    setenv("GLIBC_TUNABLES", "", 1);
    expect("", "is not set");
}

TEST(steal)
{
    put("/proc/stat", "cpu0 990 0 0 5000 0 0 0 10 0 0\ncpu7 0 0 0 0 0 0 0 900 0 0");
    expect("", "1.0% since boot");
    expect_of_run(change("/proc/stat", "cpu0 1000 0 0 5000 0 0 0 11 0 0"), "", "no steal time");
    expect_of_run(change("/proc/stat", "cpu0 1300 0 0 9000 0 0 0 111 0 0"), "steal",
                  "25.0% during");
    expect("steal", "7.9% since boot");
    expect_of_run(change("/proc/stat", "cpu0 1 0 0 1 0 0 0 1 0 0"), "", "no steal time");
}

TEST(cgroup_v2_has_the_tightest_quota_above_it)
{
    put("/proc/self/cgroup", "0::/jobs/ours");
    put("/proc/self/mountinfo",
        "21 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n"
        "30 21 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate");
    put("/sys/fs/cgroup/jobs/ours/cpu.max", "max 100000");
    put("/sys/fs/cgroup/jobs/other/cpu.max", "1000 100000");
    put("/sys/fs/cgroup/jobs/cpu.stat", "nr_periods 90\nnr_throttled 0\nthrottled_usec 0");
    expect("", "no cgroup CPU quota");
    put("/sys/fs/cgroup/jobs/ours/cpu.max", "400000 100000");
    expect("", "quota of 4 CPUs");
    put("/sys/fs/cgroup/jobs/cpu.max", "75000 50000");
    expect("quota", "1.5 CPUs, of 4");
    expect_of_run(change("/sys/fs/cgroup/jobs/cpu.stat", "nr_throttled 7"), "throttling",
                  "7 times");
    expect_of_run(change("/sys/fs/cgroup/jobs/cpu.stat", "nr_throttled 7"), "", "not throttled");
    expect("quota throttling", "7 times");
}

TEST(cgroup_v2_in_a_namespace)
{
    put("/proc/self/cgroup", "0::/");
    put("/proc/self/mountinfo", "30 21 0:26 / /sys/fs/cgroup ro - cgroup2 cgroup rw");
    put("/sys/fs/cgroup/cpu.max", "200000 100000");
    expect("quota", "2 CPUs, of 4");
}

TEST(cgroup_v1_in_a_container_beside_v2)
{
    put("/proc/self/cgroup", "5:cpuset:/elsewhere\n3:cpu,cpuacct:/docker/ab\n0::/");
    put("/proc/self/mountinfo",
        "31 30 0:27 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"
        "32 30 0:28 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
        "33 30 0:29 /docker/a /neighbour rw - cgroup cgroup rw,cpu,cpuacct\n"
        "34 30 0:29 /docker/ab /sys/fs/cgroup/cpu,cpuacct rw master:9 - cgroup cgroup "
        "rw,cpu,cpuacct");
    put("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000");
    put("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1");
    expect("", "no cgroup CPU quota");
    put("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000");
    put("/sys/fs/cgroup/cpu,cpuacct/cpu.stat", "nr_periods 2000\nnr_throttled 1200");
    expect("quota throttling", "0.5 CPUs");
}

TEST(virtualisation_on_x86)
{
    put("/proc/cpuinfo", "flags\t\t: fpu vme sse2");
    put(DMI "/sys_vendor", "Dell Inc.");
    expect("", "no sign of a hypervisor");
    put("/proc/cpuinfo", "flags\t\t: fpu hypervisor sse2");
    expect("virtualisation", "unidentified");
    put(CLOCK "/available_clocksource", "tsc kvm-clock acpi_pm ");
    expect("virtualisation", "KVM");
}

TEST(virtualisation_on_arm)
{
    put(DMI "/sys_vendor", "Amazon EC2");
    put(DMI "/product_name", "c7g.metal");
    expect("", "no sign of a hypervisor");
    put(DMI "/product_name", "c7g.16xlarge");
    expect("virtualisation", "Amazon EC2");
}

TEST(mixed_cores)
{
    become(machine_named("arm-gb10-hybrid"));
    expect("core-kinds", "taskset -c 5,6,7,8,9,15,16,17,18,19 ");
}

TEST(one_cpu_or_another_machine)
{
    topology.is_this_machine = false;
    expect("topology", "HWLOC_XMLFILE");
    become(machine_from("pu:1"));
    expect("topology", "only one CPU");
}

TEST(numa_balancing_matters_only_with_several_nodes)
{
    put("/proc/sys/kernel/numa_balancing", "0");
    expect("", "moves no pages");
    put("/proc/sys/kernel/numa_balancing", "1");
    expect("numa-balancing", "sysctl");
    become(machine_from("pu:2"));
    expect("", "moves no pages");
}

TEST(clock_source_cost_and_resolution)
{
    put(CLOCK "/current_clocksource", "hpet");
    expect("clock", "hpet is slow");
    put(CLOCK "/current_clocksource", "arch_sys_counter");
    evidence.clock = (struct clock_quality){30, 42};
    expect("", "resolution is 42 ns");
    evidence.clock = (struct clock_quality){400, 42};
    expect("clock", "takes 400 ns");
    evidence.clock = (struct clock_quality){5, 4e6};
    expect("clock", "resolution is 4 ms");
}

TEST(build)
{
    evidence.cflags = "-O2 --coverage";
    expect("build", "--coverage");
    evidence.cflags = "-g";
    evidence.optimised = false;
    expect("build", "debug build");
    evidence.sanitizer = "thread";
    expect("build", "sanitizer build (thread)");
}

static void assert_model(const char *cpuinfo, const char *expected)
{
    put("/proc/cpuinfo", cpuinfo);
    struct environment environment = environment_read(root, &topology);
    assert_string_equal(environment.cpu_model, expected);
    assert_string_equal(environment.os, "Some Linux 9");
    assert_true(environment.memory_bytes == 0x1p40);
    environment_free(&environment);
}

TEST(the_machine_is_named_on_each_architecture)
{
    put("/etc/os-release", "NAME=x\nPRETTY_NAME=\"Some Linux 9\"");
    put("/proc/meminfo", "MemTotal:       1073741824 kB");
    assert_model("cpu family\t: 6\nmodel\t\t: 85\nmodel name\t: Xeon: Gold", "Xeon: Gold");
    assert_model("processor\t: 0\ncpu\t\t: POWER9", "POWER9");
    assert_model("CPU implementer\t: 0x41\nCPU part\t: 0xd0c", "Arm implementer 0x41 part 0xd0c");
}

#define IN_A_TREE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_A_TREE(missing_and_garbled_files_raise_no_alarm),
        IN_A_TREE(governor),
        IN_A_TREE(turbo_under_each_driver),
        IN_A_TREE(load_counts_only_on_usable_cpus),
        IN_A_TREE(load_during_the_run_leaves_out_our_own),
        IN_A_TREE(isolated_cpus),
        IN_A_TREE(idle_states_count_where_enabled_on_a_usable_cpu),
        IN_A_TREE(glibc_tunables),
        IN_A_TREE(steal),
        IN_A_TREE(cgroup_v2_has_the_tightest_quota_above_it),
        IN_A_TREE(cgroup_v2_in_a_namespace),
        IN_A_TREE(cgroup_v1_in_a_container_beside_v2),
        IN_A_TREE(virtualisation_on_x86),
        IN_A_TREE(virtualisation_on_arm),
        IN_A_TREE(mixed_cores),
        IN_A_TREE(one_cpu_or_another_machine),
        IN_A_TREE(numa_balancing_matters_only_with_several_nodes),
        IN_A_TREE(clock_source_cost_and_resolution),
        IN_A_TREE(build),
        IN_A_TREE(the_machine_is_named_on_each_architecture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
