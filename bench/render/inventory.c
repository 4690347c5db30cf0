/* The registries as JSON. */
#include "bench/render/inventory.h"

#include "bench/base/json.h"
#include "bench/plan/parameters.h"

#include <math.h>

/* A plug-in from a later release may know more values than we do. */
static const char *word_for(size_t value, const char *const *words, size_t count)
{
    return value < count ? words[value] : "unknown";
}

static void add_word_if(json_t *array, bool condition, const char *word)
{
    if (condition)
        json_array_append_new(array, json_from_text(word));
}

static json_t *settings_of(const struct ls_lock_ops *ops)
{
    json_t *settings = json_array();
    for (const struct ls_setting *setting = ops->settings; setting && setting->name; setting++) {
        json_t *json = json_object();
        json_set_text(json, "name", setting->name);
        json_set_text(json, "summary", setting->summary);
        json_set_text(json, "default", setting_label(setting, setting->initial).text);
        json_set_text(json, "min", setting_label(setting, setting->min).text);
        json_set_text(json, "max", setting_label(setting, setting->max).text);
        json_array_append_new(settings, json);
    }
    return settings;
}

json_t *inventory_lock(const struct ls_lock_ops *ops)
{
    static const char *const fairness[] = {"unfair", "bounded", "fifo"};
    static const char *const waiting[] = {"spins", "yields", "sleeps", "spins, sleeps", "never"};
    json_t *json = json_object(), *capabilities = json_array();
    add_word_if(capabilities, ops->try_acquire != NULL, "try");
    add_word_if(capabilities, ops->acquire_shared != NULL, "shared");
    add_word_if(capabilities, ops->flags & LS_NUMA_AWARE, "numa");
    add_word_if(capabilities, ops->flags & LS_INHERITS_PRIORITY, "pi");
    json_set_text(json, "name", ops->name);
    json_set_text(json, "family", ops->family);
    json_set_text(json, "summary", ops->summary);
    /* A plug-in's zero is also what it has if it says nothing. */
    bool is_built_in = ls_find(ops->name) == ops;
    json_set_text(json, "fairness",
                  is_built_in || ops->fairness
                      ? word_for(ops->fairness, fairness, COUNT_OF(fairness))
                      : NULL);
    json_set_text(json, "waits",
                  is_built_in || ops->waiting ? word_for(ops->waiting, waiting, COUNT_OF(waiting))
                                              : NULL);
    json_set_number(json, "size", (double)ops->size);
    json_set_number(json, "size_per_thread", (double)ops->size_per_thread);
    json_set_number(json, "size_per_node", (double)ops->size_per_node);
    json_set_number(json, "max_threads", ops->max_threads ? (double)ops->max_threads : NAN);
    json_object_set_new(json, "settings", settings_of(ops));
    json_object_set_new(json, "capabilities", capabilities);
    json_object_set_new(json, "unsafe", json_boolean(ops->flags & LS_UNSAFE));
    json_object_set_new(json, "broken", json_boolean(ops->flags & LS_BROKEN));
    json_set_text(json, "unavailable", ops->unavailable ? ops->unavailable() : NULL);
    json_set_text(json, "source", ops->source);
    return json;
}

static json_t *parameter_to_json(const struct parameter *parameter)
{
    static const char *const kinds[] = {"count", "percent", "number", "duration", "choice"};
    json_t *json = json_object(), *words = json_array();
    json_set_text(json, "name", parameter->name);
    json_set_text(json, "summary", parameter->summary);
    json_set_text(json, "kind", kinds[parameter->kind]);
    json_set_number(json, "default", parameter->initial);
    if (parameter->kind == PARAMETER_DURATION)
        json_set_text(json, "default", label_duration(parameter->initial).text);
    for (const struct named_value *named = parameter->names; named && named->name; named++) {
        add_word_if(words, true, named->name);
        if (named->value == parameter->initial)
            json_set_text(json, "default", named->name);
    }
    if (parameter->kind != PARAMETER_CHOICE) {
        json_set_number(json, "min", parameter->min);
        json_set_number(json, "max", parameter->max);
    }
    json_object_set_new(json, "words", words);
    return json;
}

static json_t *design_to_json(const struct workload *workload, const struct design *design)
{
    json_t *json = json_object(), *needs = json_array(), *parameters = json_array();
    add_word_if(needs, design->flags & DESIGN_NEEDS_TRY, "try");
    add_word_if(needs, design->flags & DESIGN_NEEDS_SHARED, "shared");
    for (unsigned i = 0; i < parameter_count(workload); i++)
        add_word_if(parameters, design->parameters & USES(i), workload->parameters[i].name);
    json_set_text(json, "name", design->name);
    json_set_text(json, "summary", design->summary);
    json_object_set_new(json, "takes_lock", json_boolean(!(design->flags & DESIGN_NO_LOCK)));
    json_object_set_new(json, "needs", needs);
    json_object_set_new(json, "parameters", parameters);
    json_object_set_new(json, "broken", json_boolean(design->flags & DESIGN_BROKEN));
    json_set_text(json, "source", design->source);
    return json;
}

json_t *inventory_workload(const struct workload *workload)
{
    json_t *json = json_object(), *designs = json_array(), *parameters = json_array();
    for (const struct design *const *design = workload->designs; *design; design++)
        json_array_append_new(designs, design_to_json(workload, *design));
    for (unsigned i = 0; i < parameter_count(workload); i++)
        json_array_append_new(parameters, parameter_to_json(&workload->parameters[i]));
    json_set_text(json, "name", workload->name);
    json_set_text(json, "summary", workload->summary);
    json_set_text(json, "operation", workload->operation);
    json_set_text(json, "verified", workload->verified);
    json_object_set_new(json, "designs", designs);
    json_object_set_new(json, "parameters", parameters);
    return json;
}

json_t *inventory_suite(const struct suite *suite)
{
    json_t *json = json_object();
    json_set_text(json, "name", suite->name);
    json_set_text(json, "description", suite->description);
    return json;
}
