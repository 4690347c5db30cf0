#include "bench/cli/check/parts.h"

#include "bench/base/json.h"
#include "bench/cli/output.h"
#include "bench/plugin/plugin.h"
#include "bench/profile/debug_info.h"

#include <inttypes.h>
#include <stdio.h>

/* Up to this many locks, the table has a row for each property. */
#define FEW_LOCKS 3

static json_t *finding_json(const char *name, const struct check_finding *finding)
{
    json_t *json = json_object();
    json_set_text(json, "name", name);
    json_set_text(json, "status", check_status_name(finding->status));
    json_set_text(json, "reason", finding->status == CHECK_OK ? NULL : finding->detail);
    return json;
}

static json_t *trace_json(const struct check_trace *trace)
{
    json_t *json = json_object(), *steps = json_array();
    json_set_number(json, "seed", (double)trace->seed);
    json_set_text(json, "scene", trace->scene);
    json_object_set_new(json, "needs_weak_memory",
                        json_boolean(trace->reach == CHECK_ON_WEAK_MEMORY));
    json_object_set_new(json, "fails_on_x86", json_boolean(trace->reach == CHECK_ON_X86));
    json_set_number(json, "steps_left_out", (double)trace->left_out);
    for (const struct check_step *at = trace->steps; at < trace->steps + trace->count; at++) {
        json_t *step = json_object();
        json_set_text(step, "thread", at->thread);
        json_set_text(step, "source", at->source[0] ? at->source : NULL);
        json_set_text(step, "action", at->action);
        json_array_append_new(steps, step);
    }
    json_object_set_new(json, "steps", steps);
    return json;
}

static json_t *lock_json(const struct checked *checked, size_t lock)
{
    const struct check_report *report = &checked->reports[lock];
    json_t *json = finding_json(checked->locks.items[lock].name, decisive(report));
    json_t *properties = json_array();
    for (enum check_property property = 0; property < CHECK_PROPERTIES; property++) {
        const struct check_finding *finding = &report->findings[property];
        json_t *item = finding_json(check_property_name(property), finding);
        if (finding->status == CHECK_OK && finding->detail[0])
            json_set_text(item, "note", finding->detail);
        if (finding->status != CHECK_SKIPPED)
            json_set_number(item, "acquisitions", (double)finding->acquisitions);
        if (property == CHECK_SIMULATED && report->trace.seed)
            json_object_set_new(item, "interleaving", trace_json(&report->trace));
        json_array_append_new(properties, item);
    }
    json_object_set_new(json, "properties", properties);
    json_object_set_new(json, "left_out", omissions_json(checked, lock));
    return json;
}

static void print_json(const struct checked *checked)
{
    json_t *locks = json_array();
    for (size_t i = 0; i < checked->locks.count; i++)
        json_array_append_new(locks, lock_json(checked, i));
    output_json(json_pack("{so}", "locks", locks));
}

static void add_row(struct table *table, const char *lock, const char *properties,
                    const struct check_finding *finding)
{
    table_add_cell(table, "%s", lock);
    table_add_cell(table, "%s", properties);
    table_add_cell(table, "%s", check_status_name(finding->status));
    table_add_cell(table, "%s",
                   finding->acquisitions ? label_count((double)finding->acquisitions).text : "-");
    table_add_cell(table, "%s", finding->detail);
}

/* One row for all the properties that hold, and one for each that does not. */
static void add_summary(struct table *table, const char *lock, const struct check_report *report)
{
    struct check_finding passed = report->findings[CHECK_SIMULATED]; /* copied for its detail */
    passed.status = CHECK_OK;
    passed.acquisitions = 0;
    unsigned held = 0, tried = 0;
    for (enum check_property property = 0; property < CHECK_PROPERTIES; property++) {
        const struct check_finding *finding = &report->findings[property];
        tried += finding->status != CHECK_SKIPPED;
        held += finding->status == CHECK_OK;
        passed.acquisitions += finding->acquisitions;
        if (finding->status != CHECK_OK && finding->status != CHECK_SKIPPED)
            add_row(table, lock, check_property_name(property), finding);
    }
    char all[32];
    snprintf(all, sizeof all, "all %u", held);
    if (held == tried)
        add_row(table, lock, all, &passed);
}

static void add_lock(struct table *table, const char *lock, const struct check_report *report,
                     bool details)
{
    if (decisive(report)->status == CHECK_SKIPPED)
        add_row(table, lock, "all", decisive(report));
    else if (!details)
        add_summary(table, lock, report);
    else
        for (enum check_property property = 0; property < CHECK_PROPERTIES; property++)
            add_row(table, lock, check_property_name(property), &report->findings[property]);
}

static size_t count_status(const struct checked *checked, enum check_status status)
{
    size_t count = 0;
    for (size_t i = 0; i < checked->locks.count; i++)
        count += decisive(&checked->reports[i])->status == status;
    return count;
}

size_t checked_failures(const struct checked *checked)
{
    size_t count = 0;
    for (size_t i = 0; i < checked->locks.count; i++)
        count += check_is_failure(decisive(&checked->reports[i])->status);
    return count;
}

/* One paragraph, so that the count of passes is never read without what they leave out. */
static void append_verdict(const struct checked *checked, const struct table_style *style,
                           struct text *out)
{
    struct text verdict = {0};
    size_t passed = count_status(checked, CHECK_OK), explored = 0;
    text_printf(&verdict, "%zu lock%s passed, %zu failed", passed, PLURAL(passed),
                checked_failures(checked));
    for (enum check_status status = CHECK_SKIPPED; status <= CHECK_UNDECIDED; status++)
        if (count_status(checked, status))
            text_printf(&verdict, ", %zu %s", count_status(checked, status),
                        check_status_name(status));
    text_append(&verdict, ".");
    for (size_t i = 0; i < checked->locks.count; i++) {
        const struct check_report *report = &checked->reports[i];
        explored += report->findings[CHECK_SIMULATED].status == CHECK_OK &&
                    !check_is_failure(decisive(report)->status);
    }
    if (explored && !checked->replayed)
        text_append(&verdict, " The search of the simulated machine is not exhaustive; a longer "
                              "--duration goes further.");
    omissions_append(checked, &verdict);
    text_append(out, "\n");
    paragraph_render(text_string(&verdict), 0, style, out);
    text_free(&verdict);
}

static void append_replay(const struct lock_choice *lock, uint64_t seed, struct text *out)
{
    const struct plugin_object *plugin = plugin_object_of(lock->ops);
    text_append(out, "Replay: lockscale check");
    if (plugin && plugin->source) {
        char *path = text_printable(plugin->source);
        text_append(out, " --plugin ");
        text_append_shell_word(out, path);
        free(path);
    }
    text_append(out, " --lock ");
    text_append_shell_word(out, lock->name);
    text_printf(out, " --seed %" PRIu64 "\n", seed);
}

static void append_trace(const struct lock_choice *lock, const struct check_trace *trace,
                         const struct table_style *style, struct text *out)
{
    static const char *const reaches[] = {
        [CHECK_ON_X86] = "The lock fails with the stronger ordering of x86 too.",
        [CHECK_ON_WEAK_MEMORY] = "This failure needs weak memory, as on Arm or POWER. It cannot "
                                 "happen on x86 unless the compiler reorders the accesses, and a "
                                 "search with the ordering of x86 found no other.",
        [CHECK_IN_C11] =
            "This failure is a plain read of a variable that is written atomically. C11 forbids "
            "that, and a compiler may move or repeat the read. If it does not, the read does no "
            "harm on x86, and a search with the ordering of x86 found no other failure."};
    char *heading = text_format("The shortest failure found for %s: %s", lock->name, trace->scene);
    heading_render(heading, style, out);
    free(heading);
    struct table *table = table_new();
    table_add_column(table, "step", COLUMN_RIGHT);
    table_add_column(table, "thread", 0);
    table_add_column(table, "source", 0);
    table_add_column(table, "action", COLUMN_WRAPS);
    for (size_t i = 0; i < trace->count; i++) {
        table_add_cell(table, "%zu", trace->left_out + i + 1);
        table_add_cell(table, "%s", trace->steps[i].thread);
        table_add_cell(table, "%s", trace->steps[i].source);
        table_add_cell(table, "%s", trace->steps[i].action);
    }
    table_render(table, style, out);
    table_free(table);
    text_append(out, "\n");
    paragraph_render(reaches[trace->reach], 0, style, out);
    if (!debug_info_is_available)
        paragraph_render(
            "This lockscale was built without libdw, so it shows offsets in place of source lines.",
            0, style, out);
    append_replay(lock, trace->seed, out);
}

static void print_table(const struct invocation *invocation, const struct checked *checked)
{
    struct table *table = table_new();
    table_add_column(table, "lock", 0);
    table_add_column(table, "properties", 0);
    table_add_column(table, "status", 0);
    table_add_column(table, "acquisitions", COLUMN_RIGHT | COLUMN_OPTIONAL);
    table_add_column(table, "seen", COLUMN_WRAPS);
    bool details = checked->locks.count <= FEW_LOCKS || option_value(invocation, OPTION_DETAILS);
    for (size_t i = 0; i < checked->locks.count; i++)
        if (checked->replayed)
            add_row(table, checked->locks.items[i].name, check_property_name(CHECK_SIMULATED),
                    decisive(&checked->reports[i]));
        else
            add_lock(table, checked->locks.items[i].name, &checked->reports[i], details);

    struct text out = {0};
    struct table_style style = output_style(invocation);
    table_render(table, &style, &out);
    for (size_t i = 0; i < checked->locks.count; i++)
        if (checked->reports[i].trace.seed)
            append_trace(&checked->locks.items[i], &checked->reports[i].trace, &style, &out);
    append_verdict(checked, &style, &out);
    output_text(&out);
    table_free(table);
}

void checked_print(const struct invocation *invocation, const struct checked *checked)
{
    if (format_is(invocation, "json"))
        print_json(checked);
    else
        print_table(invocation, checked);
}
