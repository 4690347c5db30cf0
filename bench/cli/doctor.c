#include "bench/cli/output.h"

#include "bench/machine/describe.h"
#include "bench/machine/doctor.h"

static const char *member(const json_t *finding, const char *key)
{
    return json_string_value(json_object_get(finding, key));
}

static bool is_ok(const json_t *finding)
{
    return json_is_true(json_object_get(finding, "ok"));
}

static size_t count_warnings(const json_t *findings)
{
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(findings); i++)
        count += !is_ok(json_array_get(findings, i));
    return count;
}

static void render_table(const json_t *findings, const struct table_style *style, struct text *out)
{
    struct table *table = table_new();
    table_add_column(table, "check", 0);
    table_add_column(table, "status", 0);
    table_add_column(table, "finding", COLUMN_WRAPS);
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        table_add_cell(table, "%s", member(finding, "check"));
        table_add_cell(table, "%s", is_ok(finding) ? "ok" : "warning");
        table_add_cell(table, "%s", member(finding, "message"));
    }
    table_render(table, style, out);
    table_free(table);
}

static void render_advice(const json_t *findings, const struct table_style *style, struct text *out)
{
    if (count_warnings(findings) == 0) {
        text_append(out, "\nThis machine is fit to measure on.\n");
        return;
    }
    text_append(out, "\nYou can measure despite these warnings. For better figures:\n");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        if (is_ok(finding))
            continue;
        struct text item = {0};
        text_printf(&item, "- %s: %s", member(finding, "check"), member(finding, "advice"));
        paragraph_render(text_string(&item), 2, style, out);
        text_free(&item);
    }
}

static int execute(const struct invocation *invocation, struct error *error)
{
    struct topology topology;
    if (!topology_load(&topology, NULL, error))
        return EXIT_BAD_INPUT;
    json_t *findings = doctor_examine(&topology);
    if (format_is(invocation, "json")) {
        output_json(json_pack("{sbsOso}", "ok", count_warnings(findings) == 0, "findings", findings,
                              "machine", machine_describe(&topology)));
    } else {
        struct table_style style = output_style(invocation);
        struct text out = {0};
        render_table(findings, &style, &out);
        render_advice(findings, &style, &out);
        output_text(&out);
    }
    json_decref(findings);
    topology_free(&topology);
    return EXIT_FINE;
}

const struct command doctor_command = {
    .name = "doctor",
    .operands = "[options]",
    .summary = "look for anything on this machine that would distort measurements",
    .description = "Looks for things that distort measurements, such as frequency scaling, other "
                   "busy programs, a hypervisor, a cgroup CPU quota, cores of different speeds, a "
                   "slow clock or a debug build. Each warning says what to do about it. `lockscale "
                   "run` makes the same checks and keeps the warnings in its result file. The exit "
                   "status is 0 even if there are warnings.",
    .formats = (const char *const[]){"table", "markdown", "json", NULL},
    .examples = (const char *const[]){"lockscale doctor",
                                      "lockscale doctor --format json | jq -e .ok", NULL},
    .execute = execute,
};
