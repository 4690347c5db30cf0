/* Parses the plain JSON that `run` writes, several times as fast as jansson does. It gives up at
 * anything else, valid or not, and the caller then asks jansson. */
#include "bench/base/json.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* A whole number of this many digits is exact in a double, and so is a power of ten up to there. */
#define EXACT_DIGITS 15
#define DEEPEST 16

static json_t *take_value(char **at, int depth);

static char next_token(char **at)
{
    while (**at == ' ' || **at == '\n')
        ++*at;
    return **at;
}

static bool take(char **at, char token)
{
    bool found = next_token(at) == token;
    *at += found;
    return found;
}

/* Takes a string of printable ASCII without escapes, and returns its closing quote; or NULL. */
static char *take_string(char **at)
{
    char *end = *at + 1;
    while (*end >= ' ' && *end <= '~' && *end != '"' && *end != '\\')
        end++;
    *at = end + 1;
    return *end == '"' ? end : NULL;
}

static size_t take_digits(char **at, uint64_t *digits)
{
    const char *start = *at;
    for (; **at >= '0' && **at <= '9' && *at - start <= EXACT_DIGITS; ++*at)
        *digits = (*digits * 10 + (uint64_t)(**at - '0')) & (UINT64_MAX >> 4);
    return (size_t)(*at - start);
}

/* The quotient of two exact doubles is rounded correctly (Clinger, "How to read floating point
 * numbers accurately", 1990). A longer number, or one with an exponent, goes to strtod. */
static json_t *take_number(char **at)
{
    static const double powers[EXACT_DIGITS + 1] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    char *start = *at;
    uint64_t digits = 0;
    size_t whole = take_digits(at, &digits), decimals = 0;
    bool has_point = **at == '.';
    if (whole == 0 || whole > EXACT_DIGITS || (whole > 1 && *start == '0'))
        return NULL;
    if (has_point) {
        ++*at;
        if ((decimals = take_digits(at, &digits)) == 0)
            return NULL;
    }
    if (whole + decimals > EXACT_DIGITS || **at == 'e' || **at == 'E')
        return json_real(strtod(start, at));
    return has_point ? json_real((double)digits / powers[decimals])
                     : json_integer((json_int_t)digits);
}

static bool take_member(char **at, json_t *object, int depth)
{
    if (next_token(at) != '"')
        return false;
    char *key = *at + 1, *end = take_string(at);
    json_t *value = end && take(at, ':') ? take_value(at, depth) : NULL;
    if (!value)
        return false;
    size_t before = json_object_size(object);
    *end = '\0';
    json_object_set_new_nocheck(object, key, value);
    *end = '"';
    return json_object_size(object) > before;
}

static json_t *take_container(char **at, int depth)
{
    bool is_object = *(*at)++ == '{';
    char closer = is_object ? '}' : ']';
    json_t *json = is_object ? json_object() : json_array();
    if (take(at, closer))
        return json;
    while (is_object ? take_member(at, json, depth + 1)
                     : json_array_append_new(json, take_value(at, depth + 1)) == 0) {
        if (take(at, closer))
            return json;
        if (!take(at, ','))
            break;
    }
    json_decref(json);
    return NULL;
}

static bool take_word(char **at, const char *word)
{
    bool found = text_starts_with(*at, word);
    *at += found ? strlen(word) : 0;
    return found;
}

static json_t *take_value(char **at, int depth)
{
    char token = next_token(at);
    if (token >= '0' && token <= '9')
        return take_number(at);
    if (token == '{' || token == '[')
        return depth < DEEPEST ? take_container(at, depth) : NULL;
    if (token == '"') {
        const char *start = *at + 1, *end = take_string(at);
        return end ? json_stringn_nocheck(start, (size_t)(end - start)) : NULL;
    }
    return take_word(at, "true")    ? json_true()
           : take_word(at, "false") ? json_false()
           : take_word(at, "null")  ? json_null()
                                    : NULL;
}

json_t *json_parse_plain(char *text)
{
    json_use_scratch(true);
    json_t *json = take_value(&text, 0);
    json_use_scratch(false);
    if (json && next_token(&text) == '\0')
        return json;
    json_decref(json);
    return NULL;
}
