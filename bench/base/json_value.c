/* Converts between C values and jansson's, and covers the cases in which jansson gives NULL or
 * 0. */
#include "bench/base/json.h"
#include "bench/base/names.h"
#include "bench/base/units.h"

#include <math.h>
#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/* Reading a large file makes and frees millions of small values, a case at a time. Those are cut
 * from one block, which is used again from its start once all of them are freed. */
static struct {
    alignas(max_align_t) char bytes[1 << 20];
    size_t used, values;
    bool open;
} scratch;

void json_use_scratch(bool open)
{
    scratch.open = open;
}

static void release(void *memory)
{
    if ((uintptr_t)memory - (uintptr_t)scratch.bytes >= sizeof scratch.bytes)
        free(memory);
    else if (--scratch.values == 0)
        scratch.used = 0;
}

static void *allocate(size_t size)
{
    if (scratch.open && size + alignof(max_align_t) < sizeof scratch.bytes - scratch.used) {
        char *start = scratch.bytes + scratch.used;
        scratch.used += (size + alignof(max_align_t) - 1) & -alignof(max_align_t);
        scratch.values++;
        return start;
    }
    void *memory = malloc(size);
    if (!memory)
        memory_exhausted();
    return memory;
}

void json_setup(void)
{
    json_set_alloc_funcs(allocate, release);
}

double json_to_number(const json_t *json)
{
    if (json_is_number(json))
        return json_number_value(json);
    const char *text = json_string_value(json);
    double number = NAN;
    struct error ignored;
    if (!text || !parse_number(text + (*text == '-'), &number, &ignored))
        return NAN;
    return *text == '-' ? -number : number;
}

bool json_to_flag(const json_t *json, bool *flag)
{
    const char *text = json_is_string(json) ? json_string_value(json) : "";
    double number = json_to_number(json);
    *flag =
        json_is_true(json) || number == 1 || name_equal(text, "true") || name_equal(text, "yes");
    return *flag || json_is_false(json) || number == 0 || name_equal(text, "false") ||
           name_equal(text, "no");
}

json_t *json_from_number(double number)
{
    if (!isfinite(number))
        return json_null();
    if (number == floor(number) && fabs(number) <= 0x1p53)
        return json_integer((json_int_t)number);
    return json_real(number);
}

json_t *json_from_text(const char *text)
{
    if (!text)
        return json_null();
    char *printable = text_printable(text);
    json_t *json = json_string_nocheck(printable);
    free(printable);
    return json;
}

json_t *json_from_values(const struct values *values)
{
    json_t *object = json_object();
    for (size_t i = 0; i < values->count; i++) {
        const struct value *value = &values->items[i];
        if (value->text)
            json_set_text(object, value->name, value->text);
        else
            json_set_number(object, value->name, value->number);
    }
    return object;
}

void json_set_number(json_t *object, const char *key, double number)
{
    json_object_set_new(object, key, json_from_number(number));
}

void json_set_text(json_t *object, const char *key, const char *text)
{
    json_object_set_new(object, key, json_from_text(text));
}
