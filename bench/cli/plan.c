#include "bench/base/json.h"
#include "bench/cli/outline.h"
#include "bench/cli/output.h"
#include "bench/cli/planning.h"
#include "bench/store/record.h"
#include "bench/store/write.h"

#include <math.h>

#define WIDTH_OFF_A_TERMINAL 100

static void print_json(const struct planning *planning)
{
    const struct plan *plan = &planning->plan;
    json_t *heading = json_object();
    json_set_text(heading, "suite", planning->suite.name);
    json_set_number(heading, "usable_cpus", planning->topology.cpu_count);
    json_set_number(heading, "rounds", plan->precision > 0 ? NAN : (double)plan->rounds);
    json_set_number(heading, "precision", plan->precision > 0 ? plan->precision : NAN);
    json_set_number(heading, "expected_seconds",
                    plan_has_programs(plan) ? NAN : round(plan_expected_ns(plan) / 1e6) / 1e3);
    json_set_text(heading, "cluster", cluster_names[plan->cluster]);
    json_set_number(heading, "clusters", cluster_count(plan->cluster, &planning->topology));
    json_object_set_new(heading, "boundaries", record_boundaries(plan, &planning->topology));
    struct text text = {0};
    json_open_list(&text, heading, "cases");
    json_decref(heading);
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        struct result_case result = record_planned(planned);
        json_t *json = case_to_json(&result, false);
        if (!planned->skip_reason)
            json_object_del(json, "status");
        if (planned->duration_ns)
            json_set_number(json, "duration_ns", (double)planned->duration_ns);
        json_object_set_new(json, "latency", json_boolean(planned->latency));
        json_add_to_list(&text, json, i);
        json_decref(json);
        case_free(&result);
        if (text.length > (size_t)1 << 16)
            output_text(&text);
    }
    json_close_list(&text);
    output_text(&text);
}

static void print_tables(const struct planning *planning, const struct invocation *invocation)
{
    const struct plan *plan = &planning->plan;
    struct table_style style = output_style(invocation);
    style.width = style.width ? style.width : WIDTH_OFF_A_TERMINAL;
    struct text text = {0}, line = {0};
    struct strings lines = {0};
    outline_render(plan, &planning->topology, &style, &text);
    unsigned clusters = cluster_count(plan->cluster, &planning->topology);
    if (clusters > 1)
        strings_printf(&lines, "NUMA locks see %u clusters, one for each %s (--cluster).", clusters,
                       cluster_names[plan->cluster]);
    planning_describe(planning, &line);
    strings_printf(&lines, "%s.", text_string(&line));
    list_render(&lines, &style, &text);
    strings_free(&lines);
    text_free(&line);
    output_text(&text);
}

static int execute(const struct invocation *invocation, struct error *error)
{
    struct planning planning = {0};
    bool planned = planning_load(&planning, invocation, error) && planning_build(&planning, error);
    if (planned && planning.nothing_runs.message[0])
        output_warning("%s", planning.nothing_runs.message);
    if (planned && format_is(invocation, "json"))
        print_json(&planning);
    else if (planned)
        print_tables(&planning, invocation);
    planning_free(&planning);
    return planned ? EXIT_FINE : EXIT_BAD_INPUT;
}

const struct command plan_command = {
    .name = "plan",
    .operands = "[options] [SUITE|-- PROGRAM]",
    .max_operands = 1,
    .takes_program = true,
    .summary = "say what run would do, where, and for how long",
    .description = "Prints the cases that `lockscale run` would measure with the same suite and "
                   "flags, the CPUs that they take up to each boundary, and the expected duration; "
                   "--format json has every case. It measures nothing.",
    .formats = table_formats,
    .examples = (const char *const[]){"lockscale plan full --lock queue",
                                      "lockscale plan --topology 'package:2 core:24 pu:2'", NULL},
    .execute = execute,
};
