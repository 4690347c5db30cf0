#include "bench/base/names.h"
#include "bench/cli/inputs.h"
#include "bench/cli/output.h"
#include "bench/render/inventory.h"

enum topic_kind { LOCKS, WORKLOADS, SUITES };
const char *const list_topics[] = {"locks", "workloads", "suites", NULL};

static bool list_locks(const struct invocation *invocation, json_t *list, struct error *error)
{
    struct catalog catalog = {0};
    struct lock_choices chosen = {0};
    struct strings patterns = inputs_list(invocation, OPTION_LOCK);
    bool valid = inputs_catalog(invocation, &catalog, error) &&
                 catalog_choose(&catalog, &patterns, &chosen, error);
    for (size_t i = 0; i < (patterns.count ? chosen.count : catalog.count); i++)
        json_array_append_new(
            list, inventory_lock(patterns.count ? chosen.items[i].ops : catalog.locks[i]));
    strings_free(&patterns);
    free(chosen.items);
    catalog_free(&catalog);
    return valid;
}

static bool list_suites(json_t *list, struct error *error)
{
    struct strings names = suite_names();
    bool valid = true;
    for (size_t i = 0; valid && i < names.count; i++) {
        struct suite suite = {0};
        valid = suite_load(&suite, names.items[i], error);
        json_array_append_new(list, inventory_suite(&suite));
        suite_free(&suite);
    }
    strings_free(&names);
    return valid;
}

static bool gather(const struct invocation *invocation, size_t kind, json_t *list,
                   struct error *error)
{
    for (size_t i = 0; kind == WORKLOADS && workloads[i]; i++)
        json_array_append_new(list, inventory_workload(workloads[i]));
    return kind == LOCKS ? list_locks(invocation, list, error)
                         : kind != SUITES || list_suites(list, error);
}

static int execute(const struct invocation *invocation, struct error *error)
{
    static inventory_renderer *const renderers[] = {
        inventory_render_locks, inventory_render_workloads, inventory_render_suites};
    size_t kind = 0;
    json_t *list = json_array();
    bool valid = name_choose(invocation->operands.items[0], list_topics, "list", &kind, error) &&
                 gather(invocation, kind, list, error);
    if (valid && format_is(invocation, "json")) {
        output_json(json_pack("{sO}", list_topics[kind], list));
    } else if (valid) {
        struct table_style style = output_style(invocation);
        struct text text = {0};
        renderers[kind](list, &style, &text);
        output_text(&text);
    }
    json_decref(list);
    return valid ? EXIT_FINE : EXIT_BAD_INPUT;
}

const struct command list_command = {
    .name = "list",
    .operands = "locks|workloads|suites [options]",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "list the locks, workloads or suites",
    .description =
        "Lists the locks with their properties and settings, the workloads with their designs and "
        "parameters, or the built-in suites. Some columns are left out in a narrow terminal. "
        "--format json has them all, and a line that describes each lock.",
    .formats = table_formats,
    .examples = (const char *const[]){"lockscale list locks --lock queue",
                                      "lockscale list workloads --format json", NULL},
    .execute = execute,
};
