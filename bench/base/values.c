#include "bench/base/values.h"

#include "bench/base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The entry of that name, emptied or newly put in its place. */
static struct value *slot(struct values *values, const char *name)
{
    size_t at = values->count;
    while (at > 0 && strcmp(values->items[at - 1].name, name) > 0)
        at--;
    if (at > 0 && strcmp(values->items[at - 1].name, name) == 0) {
        free(values->items[at - 1].text);
        values->items[at - 1].text = NULL;
        return &values->items[at - 1];
    }
    struct value *last = APPEND(values->items, values->count), *value = &values->items[at];
    memmove(value + 1, value, (size_t)(last - value) * sizeof *value);
    *value = (struct value){.name = memory_copy_string(name)};
    return value;
}

void values_set_number(struct values *values, const char *name, double number)
{
    slot(values, name)->number = number;
}

void values_set_text(struct values *values, const char *name, const char *text)
{
    char *copy = memory_copy_string(text);
    struct value *value = slot(values, name);
    value->number = NAN;
    value->text = copy;
}

const struct value *values_find(const struct values *values, const char *name)
{
    for (size_t i = 0; i < values->count; i++)
        if (strcmp(values->items[i].name, name) == 0)
            return &values->items[i];
    return NULL;
}

double values_number(const struct values *values, const char *name)
{
    const struct value *value = values_find(values, name);
    return value ? value->number : NAN;
}

struct values values_copy(const struct values *values)
{
    struct values copy = {0};
    for (size_t i = 0; i < values->count; i++) {
        const struct value *value = &values->items[i];
        if (value->text)
            values_set_text(&copy, value->name, value->text);
        else
            values_set_number(&copy, value->name, value->number);
    }
    return copy;
}

void values_free(struct values *values)
{
    for (size_t i = 0; i < values->count; i++) {
        free(values->items[i].name);
        free(values->items[i].text);
    }
    free(values->items);
    *values = (struct values){0};
}

int value_compare(const struct value *a, const struct value *b)
{
    int order = strcmp(a->name, b->name);
    if (order)
        return order;
    if (a->text && b->text)
        return strcmp(a->text, b->text);
    if (a->text || b->text)
        return a->text ? 1 : -1;
    return (a->number > b->number) - (a->number < b->number);
}

int values_compare(const struct values *a, const struct values *b)
{
    for (size_t i = 0; i < a->count && i < b->count; i++) {
        int order = value_compare(&a->items[i], &b->items[i]);
        if (order)
            return order;
    }
    return (a->count > b->count) - (a->count < b->count);
}

size_t value_stem_length(const char *name)
{
    size_t length = strlen(name);
    return length > 3 && strcmp(name + length - 3, "_ns") == 0 ? length - 3 : length;
}

void value_describe(const struct value *value, struct text *out)
{
    size_t length = value_stem_length(value->name);
    if (value->text) {
        text_printf(out, "%.*s=%s", (int)length, value->name, value->text);
    } else if (value->name[length]) {
        text_append_bytes(out, value->name, length);
        /* Three digits would give 1001 ns and 1002 ns one name. */
        double unit = pow(10, floor(log10(fmax(value->number, 1))) - 2);
        if (unit <= 1 || fmod(value->number, unit) == 0)
            text_printf(out, "=%s", label_duration(value->number).text);
        else
            text_printf(out, "=%s ns", label_number(value->number).text);
    } else {
        text_printf(out, "%s=%s", value->name, label_number(value->number).text);
    }
}
