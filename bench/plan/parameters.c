#include "bench/plan/parameters.h"

#include "bench/base/names.h"
#include "bench/base/units.h"

#include <stdlib.h>
#include <string.h>

unsigned parameter_count(const struct workload *workload)
{
    unsigned count = 0;
    while (workload->parameters && workload->parameters[count].name)
        count++;
    return count;
}

const struct parameter *parameter_find(const struct workload *workload, const char *name)
{
    for (unsigned i = 0; i < parameter_count(workload); i++)
        if (name_equal(workload->parameters[i].name, name))
            return &workload->parameters[i];
    return NULL;
}

static bool parse_by_kind(const struct parameter *parameter, const char *text, double *value,
                          struct error *error)
{
    uint64_t whole = 0;
    bool valid;
    if (parameter->kind == PARAMETER_NUMBER)
        return parse_number(text, value, error);
    if (parameter->kind == PARAMETER_PERCENT) {
        /* parse_percent only checks the form here, because its fraction times 100 would not be
         * exact. */
        valid = parse_percent(text, value, error);
        *value = strtod(text, NULL);
        return valid;
    }
    valid = parameter->kind == PARAMETER_DURATION ? parse_duration(text, &whole, error)
                                                  : parse_count(text, 0, UINT64_MAX, &whole, error);
    *value = (double)whole;
    return valid;
}

bool parameter_parse(const struct parameter *parameter, const char *text, double *value,
                     struct error *error)
{
    struct suggestion suggestion = {.typed = text};
    for (const struct named_value *named = parameter->names; named && named->name; named++) {
        suggestion_offer(&suggestion, named->name);
        if (name_equal(text, named->name)) {
            *value = named->value;
            return true;
        }
    }
    if (parameter->kind == PARAMETER_CHOICE || (suggestion.best && !strpbrk(text, "0123456789"))) {
        suggestion_report(&suggestion, "value", error);
        return false;
    }
    if (!parse_by_kind(parameter, text, value, error))
        return false;
    struct label (*label)(double) =
        parameter->kind == PARAMETER_DURATION ? label_duration : label_number;
    return (*value >= parameter->min && *value <= parameter->max) ||
           FAIL(error, "'%s' is not between %s and %s", text, label(parameter->min).text,
                label(parameter->max).text);
}

/* A value is recorded as a word if it is a choice, or if it stands for something that no number
 * does. */
void parameter_record(const struct parameter *parameter, double value, struct values *params)
{
    const struct named_value *named = parameter->names;
    while (named && named->name && named->value != value)
        named++;
    char *name =
        text_format("%s%s", parameter->name, parameter->kind == PARAMETER_DURATION ? "_ns" : "");
    if (named && named->name && (parameter->kind == PARAMETER_CHOICE || value < parameter->min))
        values_set_text(params, name, named->name);
    else
        values_set_number(params, name, value);
    free(name);
}

static bool resolve(struct sweep *sweep, const struct parameter *parameter,
                    const struct layers *layers, struct error *error)
{
    for (enum layer layer = 0; layer < LAYER_COUNT && sweep->count == 0; layer++) {
        const struct items *set = &layers->of[layer]->of[KEY_SET];
        for (size_t i = 0; i < set->count; i++) {
            if (name_equal(set->items[i].parameter, parameter->name) &&
                !parameter_parse(parameter, set->items[i].text, APPEND(sweep->values, sweep->count),
                                 error)) {
                error_prefix(error, "%s", parameter->name);
                return selection_blame(layers->of[layer], KEY_SET, error);
            }
        }
    }
    if (sweep->count == 0)
        *APPEND(sweep->values, sweep->count) = parameter->initial;
    return true;
}

bool sweeps_resolve(struct sweeps *sweeps, const struct workload *workload,
                    const struct layers *layers, struct error *error)
{
    for (unsigned i = 0; i < parameter_count(workload); i++)
        if (!resolve(&sweeps->of[i], &workload->parameters[i], layers, error))
            return false;
    return true;
}

void sweeps_free(struct sweeps *sweeps)
{
    for (size_t i = 0; i < MAX_PARAMETERS; i++)
        free(sweeps->of[i].values);
    *sweeps = (struct sweeps){0};
}
