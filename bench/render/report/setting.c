#include "bench/render/report/sections.h"

#include "bench/base/json.h"
#include "bench/render/labels.h"
#include "bench/render/report/html.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct fact {
    const char *key, *name;
};

static const struct fact machine_facts[] = {
    {"cpu_model", "Processor"},
    {"architecture", "Architecture"},
    {"hostname", "Host"},
    {"hypervisor", "Hypervisor"},
    {"os", "System"},
    {"kernel", "Kernel"},
    {"libc", "C library"},
    {"governor", "Governor"},
    {"turbo", "Turbo"},
    {"cpu_quota", "CPU quota"},
    {"isolated_cpus", "Isolated CPUs"},
    {"deepest_idle_state", "Deepest idle state"},
    {"idle_exit_ns", "Its exit, in ns"},
    {"numa_balancing", "NUMA balancing"},
    {"glibc_tunables", "GLIBC_TUNABLES"},
};

static const struct fact run_facts[] = {
    {"started", "Started"},
    {"suite", "Suite"},
    {"version", "lockscale"},
    {"compiler", "Compiler"},
    {"flags", "Flags"},
    {"seed", "Seed"},
    {"cluster", "Cluster of NUMA locks"},
};

static void append_fact(struct text *out, const char *name, const char *value)
{
    if (!*value)
        return;
    html_element(out, "dt", name);
    html_element(out, "dd", value);
}

static void append_facts(struct text *out, const json_t *object, const struct fact *facts,
                         size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const json_t *value = json_object_get(object, facts[i].key);
        if (json_is_string(value))
            append_fact(out, facts[i].name, json_string_value(value));
        else if (json_is_boolean(value))
            append_fact(out, facts[i].name, json_is_true(value) ? "on" : "off");
        else if (json_is_number(value))
            append_fact(out, facts[i].name, label_number(json_number_value(value)).text);
    }
}

static void append_sizes(struct text *out, const json_t *machine)
{
    static const struct fact counts[] = {
        {"cpus", "CPU"}, {"cores", "core"}, {"numa_nodes", "NUMA node"}, {"packages", "socket"}};
    struct text line = {0};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        double count = json_to_number(json_object_get(machine, counts[i].key));
        if (count > 0)
            text_printf(&line, "%s%s %s%s", line.length ? ", " : "", label_count(count).text,
                        counts[i].name, PLURAL(count));
    }
    append_fact(out, "Usable", text_string(&line));
    text_free(&line);
    double bytes = json_to_number(json_object_get(machine, "memory_bytes"));
    if (bytes > 0)
        append_fact(out, "Memory", label_format("%.4g GiB", round(bytes / 0x1p30 * 10) / 10).text);
}

/* Shards of one campaign repeat each other's warnings; `said` has those given so far. */
static void append_warnings(struct text *out, const json_t *run, json_t *said)
{
    const json_t *warnings = json_object_get(run, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const json_t *warning = json_array_get(warnings, i);
        const char *advice = json_string_value(json_object_get(warning, "advice"));
        const char *message = json_string_value(
            json_is_string(warning) ? warning : json_object_get(warning, "message"));
        if (!message || json_object_get(said, message))
            continue;
        json_object_set_new(said, message, json_true());
        text_append(out, "<p class=\"warning\"><strong>Warning:</strong> ");
        html_text(out, message);
        if (advice)
            html_element(out, "small", advice);
        text_append(out, "</p>\n");
    }
}

static void append_origin(const struct results *results, const struct result_run *first,
                          struct text *out)
{
    const char *model = json_string_value(json_object_get(first->machine, "cpu_model"));
    text_append(out, "<details><summary>");
    html_element(out, "b", first->label);
    html_element(out, "small", model ? model : "");
    text_append(out, "</summary>\n");
    struct text facts = {0};
    append_facts(&facts, first->machine, machine_facts, COUNT_OF(machine_facts));
    append_sizes(&facts, first->machine);
    if (!facts.length)
        html_element(out, "p", "The file does not describe its machine.");
    append_facts(&facts, first->run, run_facts, COUNT_OF(run_facts));
    if (facts.length)
        text_printf(out, "<dl>\n%s</dl>\n", text_string(&facts));
    text_free(&facts);
    topology_map_append(json_object_get(first->machine, "topology"), out);
    text_append(out, "</details>\n");

    json_t *said = json_object();
    for (const struct result_run *run = first; run < results->runs + results->run_count; run++)
        if (run->origin == first->origin)
            append_warnings(out, run->run, said);
    json_decref(said);
}

void setting_append_machines(const struct results *results, struct text *out)
{
    /* Origins are numbered in the order of their first runs. */
    for (size_t i = 0, origin = 0; i < results->run_count; i++) {
        if (results->runs[i].origin == origin) {
            append_origin(results, &results->runs[i], out);
            origin++;
        }
    }
}

void setting_append_commands(const struct results *results, struct text *out)
{
    for (size_t i = 0; i < results->run_count; i++) {
        const struct result_run *run = &results->runs[i];
        const char *command = json_string_value(json_object_get(run->run, "command"));
        double seed = json_to_number(json_object_get(run->run, "seed"));
        if (results->origin_count > 1)
            html_element(out, "h3", run->label);
        if (!command) {
            html_element(out, "p", "The file does not record the command that made it.");
            continue;
        }
        text_append(out, "<pre><code>");
        html_text(out, command);
        if (seed >= 0 && !strstr(command, " --seed"))
            text_printf(out, " --seed %.0f", seed);
        text_append(out, "</code></pre>\n");
    }
}
