#include "bench/analysis/compare/environment.h"

#include "bench/base/json.h"

#include <stdlib.h>
#include <string.h>

static const char *const run_keys[] = {"version", "compiler", "flags",       "suite",    "memory",
                                       "cluster", "rounds",   "duration_ns", "warmup_ns"};

/* Older files lack these, which tells nothing of their machines. */
static const char *const newer_keys[] = {"cluster",      "isolated_cpus",  "deepest_idle_state",
                                         "idle_exit_ns", "numa_balancing", "glibc_tunables"};

static bool is_remeasured(const char *path)
{
    return strcmp(path, "machine.clock.cost_ns") == 0 ||
           strcmp(path, "machine.clock.resolution_ns") == 0;
}

static json_t *or_null(json_t *json)
{
    return json ? json : json_null();
}

static void add_differences(json_t *found, const char *path, json_t *before, json_t *after);

static void add_member(json_t *found, const char *path, const char *key, json_t *before,
                       json_t *after)
{
    for (size_t i = 0; i < COUNT_OF(newer_keys); i++)
        if (strcmp(key, newer_keys[i]) == 0 &&
            !(json_object_get(before, key) && json_object_get(after, key)))
            return;
    char *inner = text_format("%s.%s", path, key);
    add_differences(found, inner, or_null(json_object_get(before, key)),
                    or_null(json_object_get(after, key)));
    free(inner);
}

static void add_differences(json_t *found, const char *path, json_t *before, json_t *after)
{
    if (json_equal(before, after) || json_to_number(before) == json_to_number(after) ||
        is_remeasured(path))
        return;
    if (!json_is_object(before) || !json_is_object(after)) {
        json_array_append_new(
            found, json_pack("{sosOsO}", "key", json_from_text(path), "old", before, "new", after));
        return;
    }
    for (void *at = json_object_iter(before); at; at = json_object_iter_next(before, at))
        add_member(found, path, json_object_iter_key(at), before, after);
    for (void *at = json_object_iter(after); at; at = json_object_iter_next(after, at))
        if (!json_object_get(before, json_object_iter_key(at)))
            add_member(found, path, json_object_iter_key(at), before, after);
}

/* The checks that warned; their messages hold figures that always differ. */
static json_t *warned_checks(const struct result_run *run)
{
    const json_t *warnings = json_object_get(run->run, "warnings");
    json_t *checks = json_array();
    for (size_t i = 0; i < json_array_size(warnings); i++)
        json_array_append(checks, or_null(json_object_get(json_array_get(warnings, i), "check")));
    return checks;
}

json_t *environment_differences(const struct result_run *before, const struct result_run *after)
{
    json_t *found = json_array();
    add_differences(found, "machine", before->machine, after->machine);
    for (size_t i = 0; i < COUNT_OF(run_keys); i++)
        add_member(found, "run", run_keys[i], before->run, after->run);
    json_t *old_checks = warned_checks(before), *new_checks = warned_checks(after);
    add_differences(found, "run.warnings", old_checks, new_checks);
    json_decref(old_checks);
    json_decref(new_checks);
    return found;
}
