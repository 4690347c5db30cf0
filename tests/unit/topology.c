/* Reading topologies and binding to them, with each of hwloc's traps. */
#include "tests/unit/machines.h"

#include "bench/base/json.h"
#include "bench/machine/binding.h"
#include "bench/machine/describe.h"

#include <hwloc.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

struct shape {
    const char *name;
    unsigned cpus, cores, caches, nodes, packages, kinds;
};

static void assert_shapes(const struct shape *shapes, size_t count,
                          struct topology load(const char *))
{
    for (const struct shape *shape = shapes; shape < shapes + count; shape++) {
        struct topology topology = load(shape->name);
        print_message("%s\n", shape->name);
        assert_int_equal(topology.cpu_count, shape->cpus);
        assert_int_equal(topology.core_count, shape->cores);
        assert_int_equal(topology.cache_count, shape->caches);
        assert_int_equal(topology.node_count, shape->nodes);
        assert_int_equal(topology.package_count, shape->packages);
        assert_int_equal(topology.kind_count, shape->kinds);
        assert_false(topology.is_this_machine);
        topology_free(&topology);
    }
}

TEST(real_machines_have_their_known_shapes)
{
    static const struct shape shapes[] = {
        {"xeon-2s-interleaved", 24, 12, 2, 2, 2, 1}, {"xeon-24numa-384pu", 384, 192, 24, 24, 24, 1},
        {"power7-smt4", 256, 64, 64, 8, 64, 1},      {"arm-kunpeng-128c", 128, 128, 4, 4, 2, 1},
        {"arm-gb10-hybrid", 20, 20, 2, 1, 1, 2},     {"raptorlake-hybrid", 20, 14, 1, 1, 1, 2},
        {"offline-cpus", 7, 6, 4, 1, 4, 1},          {"cpuset-restricted", 10, 10, 10, 6, 6, 1},
        {"cpuset-disallowed", 16, 16, 2, 2, 2, 1},   {"knl-7210", 256, 64, 32, 1, 1, 1},
    };
    assert_shapes(shapes, COUNT_OF(shapes), machine_named);
}

TEST(something_stands_in_for_each_missing_level)
{
    static const struct shape shapes[] = {
        {"pu:4", 4, 4, 1, 1, 1, 1},
        {"package:2 pu:3", 6, 6, 2, 1, 2, 1},
        {"numa:2 core:2 pu:2", 8, 4, 1, 2, 1, 1},
        {"package:2 [numa] [numa] l3:2 l2:2 core:1 pu:2", 16, 8, 4, 2, 2, 1},
    };
    assert_shapes(shapes, COUNT_OF(shapes), machine_from);
}

TEST(cpu_numbers_may_be_sparse_and_large)
{
    struct topology topology = machine_from("core:2 pu:2(indexes=3,5000,7,1500)");
    assert_int_equal(topology_cpu(&topology, 5000)->core, topology_cpu(&topology, 3)->core);
    assert_int_equal(topology_cpu(&topology, 1500)->sibling, 1);
    assert_int_not_equal(topology_cpu(&topology, 7)->core, topology_cpu(&topology, 3)->core);
    assert_null(topology_cpu(&topology, 0));
    assert_null(topology_cpu(&topology, 5001));
    topology_free(&topology);
}

TEST(the_slowest_kind_is_zero)
{
    struct topology topology = machine_named("arm-gb10-hybrid");
    for (unsigned cpu = 0; cpu < 20; cpu++)
        assert_int_equal(topology_cpu(&topology, cpu)->kind, cpu % 10 >= 5);
    topology_free(&topology);
}

#if HWLOC_API_VERSION >= 0x00020400 && HWLOC_API_VERSION < 0x00030000
/* Of four cores that hwloc takes for four kinds, by their top frequencies. */
static unsigned kinds_among(const char *const megahertz[4])
{
    struct topology uniform = machine_from("core:4 pu:1");
    for (unsigned i = 0; i < 4; i++) {
        struct hwloc_info_s info = {(char *)"FrequencyMaxMHz", (char *)megahertz[i]};
        hwloc_obj_t pu = hwloc_get_pu_obj_by_os_index(uniform.hwloc, i);
        assert_int_equal(hwloc_cpukinds_register(uniform.hwloc, pu->cpuset, -1, 1, &info, 0), 0);
    }
    char path[] = "/tmp/lockscale-kinds-XXXXXX";
    close(mkstemp(path));
    assert_int_equal(hwloc_topology_export_xml(uniform.hwloc, path, 0), 0);
    struct topology topology = machine_from(path);
    unlink(path);
    unsigned count = topology.kind_count;
    topology_free(&topology);
    topology_free(&uniform);
    return count;
}

TEST(favoured_cores_are_not_a_kind_of_their_own)
{
    assert_int_equal(kinds_among((const char *[]){"4800", "4900", "5000", "5100"}), 1);
    assert_int_equal(kinds_among((const char *[]){"3300", "5000", "3400", "5100"}), 2);
}
#else
TEST(favoured_cores_are_not_a_kind_of_their_own)
{
    print_message("missing: an hwloc that knows kinds of CPU (Debian package libhwloc-dev)\n");
    skip();
}
#endif

TEST(bad_descriptions_are_refused_by_name)
{
    static const char *const cases[][2] = {
        {"", "neither a file"},
        {"sockets please", "neither a file"},
        {"core:0 pu:1", "neither a file"},
        {"core:-1 pu:1", "neither a file"},
        {"memcache:2 pu:2", "neither a file"}, /* fails an assertion in hwloc 2.9 */
        {"package:1000 core:1000 pu:1000", "more than 8192"},
        {"pu:99999999999999999999999", "more than 8192"},
        {"missing.xml", "missing.xml"},
        {"/dev/null", "not a topology"},
        {"/proc/self/status", "not a topology"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct topology topology;
        struct error error;
        assert_false(topology_load(&topology, cases[i][0], &error));
        assert_non_null(strstr(error.message, cases[i][1]));
    }
}

TEST(a_pinned_thread_is_on_its_cpu_and_sees_only_that)
{
    struct topology whole = machine_from(NULL);
    struct error error;
    assert_true(whole.is_this_machine);
    for (unsigned i = 0; i < whole.cpu_count; i += 1 + whole.cpu_count / 8) {
        unsigned cpu = whole.cpus[i].os_index;
        assert_true(binding_pin(&whole, cpu, &error));
        assert_int_equal(sched_getcpu(), cpu);

        struct topology narrow = machine_from(NULL); /* as under taskset */
        assert_int_equal(narrow.cpu_count, 1);
        assert_int_equal(narrow.cpus[0].os_index, cpu);
        assert_int_equal(narrow.cpus[0].core + narrow.cpus[0].node + narrow.cpus[0].sibling, 0);
        assert_false(binding_pin(&narrow, cpu ^ 1, &error));
        topology_free(&narrow);
    }
    assert_true(binding_unpin(&whole, &error));
    struct topology again = machine_from(NULL);
    assert_int_equal(again.cpu_count, whole.cpu_count);
    topology_free(&again);
    topology_free(&whole);
}

TEST(no_pinning_is_claimed_on_a_made_up_machine)
{
    setenv("HWLOC_SYNTHETIC", "numa:2 core:2 pu:1", 1);
    struct topology topology = machine_from(NULL);
    unsetenv("HWLOC_SYNTHETIC");
    struct error error;
    assert_false(topology.is_this_machine);
    assert_false(binding_pin(&topology, 0, &error));
    assert_non_null(strstr(error.message, "HWLOC_SYNTHETIC"));
    assert_false(binding_unpin(&topology, &error));
    assert_false(
        binding_place_memory(&topology, MEMORY_INTERLEAVED, (unsigned[]){0, 2}, 2, &error));
    topology_free(&topology);
}

/* With hwloc taken in, only the kernel's own word is left. */
TEST(a_binding_that_did_nothing_is_noticed)
{
    struct topology topology = machine_from("pu:1(indexes=8000)");
    struct error error;
    topology.is_this_machine = true;
    assert_false(binding_pin(&topology, 8000, &error));
    assert_non_null(strstr(error.message, "runs on CPU"));
    topology_free(&topology);
}

TEST(descriptions_differ_only_in_what_lasts)
{
    struct topology topology = machine_from(NULL);
    json_t *a = machine_describe(&topology), *b = machine_describe(&topology);
    assert_int_equal(json_array_size(json_object_get(a, "topology")), topology.cpu_count);
    json_set_number(json_object_get(b, "clock"), "cost_ns", 1e6);
    json_set_number(b, "memory_bytes", 1);
    assert_null(machine_difference(a, b));
    json_set_text(b, "hostname", "another host");
    assert_string_equal(machine_difference(a, b), "hostname");
    json_object_del(b, "kernel");
    assert_string_equal(machine_difference(a, b), "kernel");
    json_decref(a);
    json_decref(b);
    topology_free(&topology);
}

TEST(another_machine_gets_none_of_this_one_s_facts)
{
    struct topology topology = machine_from("package:2 core:2 pu:2");
    json_t *machine = machine_describe(&topology);
    assert_int_equal(json_integer_value(json_object_get(machine, "cores")), 4);
    assert_null(json_object_get(machine, "hostname"));
    json_decref(machine);
    topology_free(&topology);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(real_machines_have_their_known_shapes),
        cmocka_unit_test(something_stands_in_for_each_missing_level),
        cmocka_unit_test(cpu_numbers_may_be_sparse_and_large),
        cmocka_unit_test(the_slowest_kind_is_zero),
        cmocka_unit_test(favoured_cores_are_not_a_kind_of_their_own),
        cmocka_unit_test(bad_descriptions_are_refused_by_name),
        cmocka_unit_test(a_pinned_thread_is_on_its_cpu_and_sees_only_that),
        cmocka_unit_test(no_pinning_is_claimed_on_a_made_up_machine),
        cmocka_unit_test(a_binding_that_did_nothing_is_noticed),
        cmocka_unit_test(descriptions_differ_only_in_what_lasts),
        cmocka_unit_test(another_machine_gets_none_of_this_one_s_facts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
