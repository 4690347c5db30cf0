#include "bench/cli/run/provenance.h"

#include "bench/base/file.h"
#include "bench/base/json.h"
#include "bench/cli/output.h"
#include "bench/machine/clock.h"
#include "bench/machine/counters.h"
#include "bench/machine/describe.h"
#include "bench/program/executable.h"
#include "bench/store/record.h"
#include "config.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LARGEST_EXECUTABLE ((size_t)1 << 31)

/* Folds `text` into `hash`, and frees it. */
static uint64_t digest(uint64_t hash, struct text *text)
{
    for (size_t i = 0; i < text->length; i++)
        hash = random_mix(hash + (unsigned char)text->data[i] + 1);
    text_free(text);
    return hash;
}

/* The plan's id is a hash of all that decides what is measured. The budget and the timeout only
 * decide when to give up, so a resumed run may change them. */
static void add_plan_id(json_t *run, const struct plan *plan, const struct strings *plugins)
{
    struct text text = {0};
    text_printf(&text, "%u %a %d %d", plan->rounds, plan->precision, (int)plan->memory,
                (int)plan->cluster);
    uint64_t hash = digest(0, &text);
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        plan_case_identity(planned, &text);
        text_printf(&text, " %" PRIu64 " %" PRIu64 " %d %d %d;", planned->duration_ns,
                    planned->warmup_ns, planned->fixed_duration, planned->fixed_warmup,
                    planned->latency);
        hash = digest(hash, &text);
    }
    if (json_object_get(run, "programs")) {
        json_append_line(&text, json_object_get(run, "programs"));
        hash = digest(hash, &text);
    }
    for (size_t i = 0; i < plugins->count; i++) {
        struct error ignored; /* it has just been loaded */
        file_read(plugins->items[i], (size_t)1 << 28, &text, &ignored);
        hash = digest(hash, &text);
    }
    json_object_set_new(run, "plan_id", json_sprintf("%016" PRIx64, hash));
}

static json_t *counters_to_json(void)
{
    struct counters counters;
    struct error why_not;
    bool available = counters_open(&counters, &why_not);
    json_t *json = json_pack("{sb}", "available", available);
    if (available)
        json_object_set_new(json, "user_only", json_boolean(counters.user_only));
    json_set_text(json, "reason", available ? NULL : why_not.message);
    counters_close(&counters);
    return json;
}

static json_t *programs_to_json(const struct plan *plan)
{
    json_t *programs = json_array();
    const struct program *latest = NULL;
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        if (!planned->program || (latest && program_equal(planned->program, latest)))
            continue;
        json_t *json = program_to_json(latest = planned->program);
        json_set_text(json, "design", planned->design->name);
        json_set_text(json, "entry", planned->entry);
        json_array_append_new(programs, json);
    }
    return programs;
}

/* Returns a hash of each program's file, by the name in its command. A file that is not there yet,
 * as one that --prepare builds, has none. */
static json_t *executables_to_json(const struct plan *plan)
{
    json_t *hashes = json_object();
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        char *name = planned->program
                         ? program_fill(planned->program->command.items[0], planned->layout.threads)
                         : NULL;
        char *key = name ? text_printable(name) : NULL;
        struct error ignored; /* a trial will report it */
        char *path = key && !json_object_get(hashes, key) ? executable_find(name, &ignored) : NULL;
        struct text bytes = {0};
        if (path && file_read(path, LARGEST_EXECUTABLE, &bytes, &ignored))
            json_object_set_new(hashes, key, json_sprintf("%016" PRIx64, digest(0, &bytes)));
        text_free(&bytes);
        free(path);
        free(key);
        free(name);
    }
    return hashes;
}

static bool executables_match(const json_t *now, json_t *earlier, struct error *error)
{
    const char *name;
    json_t *hash;
    json_object_foreach (earlier, name, hash)
        if (json_object_get(now, name) && !json_equal(json_object_get(now, name), hash))
            return FAIL(error,
                        "the program %s has changed since it was begun, so the trials cannot be "
                        "pooled; --force starts afresh",
                        name);
    return true;
}

/* Returns a length of time that all timed cases start with, or NAN if they differ. */
static double common_ns(const struct plan *plan, bool of_warmup)
{
    double common = NAN;
    for (size_t i = 0; i < plan->case_count; i++) {
        const struct plan_case *planned = &plan->cases[i];
        double own = (double)(of_warmup ? planned->warmup_ns : planned->duration_ns);
        if (planned->duration_ns && !isnan(common) && common != own)
            return NAN;
        common = planned->duration_ns ? own : common;
    }
    return common;
}

json_t *provenance_describe(const struct planning *planning, const struct invocation *invocation)
{
    const struct plan *plan = &planning->plan;
    char started[32];
    strftime(started, sizeof started, "%Y-%m-%dT%H:%M:%SZ", gmtime(&(time_t){time(NULL)}));
    uint64_t drawn = random_seeded(clock_read_ns(CLOCK_REALTIME), (uint64_t)getpid()).state >> 33;
    json_t *run = json_object();
    json_set_text(run, "version", PACKAGE_VERSION);
    json_set_text(run, "compiler", LOCKSCALE_COMPILER);
    json_set_text(run, "flags", LOCKSCALE_CFLAGS);
    json_set_text(run, "command", invocation->command_line);
    json_set_text(run, "suite", planning->suite.name);
    json_set_text(run, "started", started);
    json_set_number(run, "seed", (double)(plan->has_seed ? plan->seed : drawn));
    json_set_number(run, "rounds", plan->precision > 0 ? NAN : (double)plan->rounds);
    json_set_number(run, "precision", plan->precision > 0 ? plan->precision : NAN);
    json_set_number(run, "duration_ns", common_ns(plan, false));
    json_set_number(run, "warmup_ns", common_ns(plan, true));
    json_set_text(run, "memory", shared_memory_names[plan->memory]);
    json_set_text(run, "cluster", cluster_names[plan->cluster]);
    json_set_number(run, "clusters", cluster_count(plan->cluster, &planning->topology));
    json_object_set_new(run, "expect_failure", json_boolean(plan->expect_failure));
    if (planning->shard_count)
        json_object_set_new(run, "shard",
                            json_pack("{sisi}", "index", (int)planning->shard_index, "count",
                                      (int)planning->shard_count));
    if (plan_has_programs(plan)) {
        json_object_set_new(run, "programs", programs_to_json(plan));
        json_object_set_new(run, "executables", executables_to_json(plan));
    }
    add_plan_id(run, plan, &invocation->options[OPTION_PLUGIN]);
    json_object_set_new(run, "boundaries", record_boundaries(plan, &planning->topology));
    json_object_set_new(run, "counters", counters_to_json());
    json_object_set_new(run, "warnings", json_array());
    return run;
}

void provenance_add_calibration(json_t *run, const double *steps_per_ns, unsigned kinds)
{
    json_t *rates = json_array();
    for (unsigned kind = 0; kind < kinds; kind++)
        json_array_append_new(rates, json_from_number(round(steps_per_ns[kind] * 1e6) / 1e6));
    json_object_set_new(run, "calibration", json_pack("{so}", "steps_per_ns", rates));
}

bool provenance_matches(const struct result_run *now, const struct result_run *earlier,
                        bool seed_was_given, struct error *error)
{
    static const struct {
        const char *key, *meaning;
    } conditions[] = {
        {"plan_id", "a different plan (cases, rounds, durations, cluster, programs or plug-ins)"},
        {"version", "another version of lockscale"},
        {"compiler", "a build by another compiler"},
        {"flags", "a build with other flags"},
        {"seed", "another seed"},
    };
    const char *difference = machine_difference(earlier->machine, now->machine);
    if (difference)
        return FAIL(error, "it was begun on a different machine (its %s differs)", difference);
    for (size_t i = 0; i < COUNT_OF(conditions); i++) {
        const char *key = conditions[i].key,
                   *command = json_string_value(json_object_get(earlier->run, "command"));
        if ((seed_was_given || strcmp(key, "seed") != 0) &&
            !json_equal(json_object_get(now->run, key), json_object_get(earlier->run, key)))
            return FAIL(error, "it was begun with %s: %s", conditions[i].meaning,
                        command ? command : "its command is not known");
    }
    if (!executables_match(json_object_get(now->run, "executables"),
                           json_object_get(earlier->run, "executables"), error))
        return false;
    double seed = json_to_number(json_object_get(earlier->run, "seed"));
    return (seed >= 0 && seed < 0x1p53) || FAIL(error, "its seed is missing");
}

static void withdraw(json_t *run, const char *check)
{
    json_t *warnings = json_object_get(run, "warnings");
    for (size_t i = json_array_size(warnings); i-- > 0;) {
        const char *name = json_string_value(json_object_get(json_array_get(warnings, i), "check"));
        if (name && strcmp(name, check) == 0)
            json_array_remove(warnings, i);
    }
}

void provenance_warn(json_t *run, const char *check, const char *message, const char *advice)
{
    withdraw(run, check);
    json_t *warning = json_object();
    json_set_text(warning, "check", check);
    json_set_text(warning, "message", message);
    json_set_text(warning, "advice", advice);
    json_array_append_new(json_object_get(run, "warnings"), warning);
    output_warning("%s%s%s", message, advice ? "; " : "", advice ? advice : "");
}

void provenance_warn_of(json_t *run, json_t *findings)
{
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        if (!json_is_true(json_object_get(finding, "ok")))
            provenance_warn(run, json_string_value(json_object_get(finding, "check")),
                            json_string_value(json_object_get(finding, "message")),
                            json_string_value(json_object_get(finding, "advice")));
    }
    json_decref(findings);
}
