#include "bench/store/fields.h"

#include <math.h>
#include <stdlib.h>

json_t *field(const json_t *object, const char *key)
{
    json_t *json = json_object_get(object, key);
    return json_is_null(json) ? NULL : json;
}

static bool absent(const char *key, enum need need, struct error *error)
{
    return need == OPTIONAL || FAIL(error, "\"%s\" is missing", key);
}

static bool wrong(const char *key, const json_t *json, const char *expected, struct error *error)
{
    struct text found = {0};
    json_append_line(&found, json);
    error_set(error, "\"%s\" must be %s, not %.60s", key, expected, text_string(&found));
    text_free(&found);
    return false;
}

bool field_number(const json_t *object, const char *key, enum need need, double *value,
                  struct error *error)
{
    const json_t *json = field(object, key);
    if (!json)
        return absent(key, need, error);
    *value = json_to_number(json);
    return *value >= 0 || wrong(key, json, "a number from 0 up", error);
}

bool field_whole(const json_t *object, const char *key, enum need need, unsigned min, unsigned max,
                 unsigned *value, struct error *error)
{
    const json_t *json = field(object, key);
    if (!json)
        return absent(key, need, error);
    double number = json_to_number(json);
    if (!(number >= min && number <= max && number == floor(number))) {
        char expected[64];
        snprintf(expected, sizeof expected, "a whole number from %u to %u", min, max);
        return wrong(key, json, expected, error);
    }
    *value = (unsigned)number;
    return true;
}

bool field_text(const json_t *object, const char *key, enum need need, char **value,
                struct error *error)
{
    const json_t *json = field(object, key);
    if (!json)
        return absent(key, need, error);
    if (!json_is_string(json))
        return wrong(key, json, "a string", error);
    char *printable = text_printable(json_string_value(json));
    struct strings trimmed = {0};
    strings_split(&trimmed, printable, '\0');
    free(*value);
    *value = memory_copy_string(trimmed.items[0]);
    strings_free(&trimmed);
    free(printable);
    return true;
}

bool field_flag(const json_t *object, const char *key, bool *value, struct error *error)
{
    const json_t *json = field(object, key);
    return !json || json_to_flag(json, value) || wrong(key, json, "true or false", error);
}

static void add_value(struct values *values, const char *key, const json_t *json)
{
    char *name = text_printable(key);
    double number = json_to_number(json);
    if (!isnan(number)) {
        values_set_number(values, name, number);
    } else if (!json_is_null(json)) {
        /* A list or a flag from another tool is kept as text, so that it still tells that tool's
         * cases apart. */
        struct text written = {0};
        if (json_is_string(json))
            text_append(&written, json_string_value(json));
        else
            json_append_line(&written, json);
        char *text = text_printable(text_string(&written));
        values_set_text(values, name, text);
        free(text);
        text_free(&written);
    }
    free(name);
}

#define MAX_VALUES 256

bool field_values(const json_t *object, const char *key, struct values *values, struct error *error)
{
    json_t *json = field(object, key), *member;
    if (json && !json_is_object(json))
        return wrong(key, json, "an object", error);
    if (json_object_size(json) > MAX_VALUES)
        return FAIL(error, "\"%s\" has more than the limit of %d keys", key, MAX_VALUES);
    const char *name;
    json_object_foreach (json, name, member)
        add_value(values, name, member);
    return true;
}

bool field_numbers(const json_t *object, const char *key, double **items, unsigned *count,
                   struct error *error)
{
    const json_t *json = field(object, key);
    if (json && !json_is_array(json))
        return wrong(key, json, "an array", error);
    *count = (unsigned)json_array_size(json);
    *items = *count ? NEW(double, *count) : NULL;
    for (unsigned i = 0; i < *count; i++) {
        (*items)[i] = json_to_number(json_array_get(json, i));
        if (!((*items)[i] >= 0))
            return wrong(key, json_array_get(json, i), "numbers from 0 up", error);
    }
    return true;
}
