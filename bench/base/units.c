#include "bench/base/units.h"

#include "bench/base/memory.h"
#include "bench/base/names.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_DURATION_NS (100 * 24 * 3600e9)

/* A number and whatever follows it. */
struct quantity {
    double number;
    char unit[16];
};

/* Skips white space, including the no-break space of word processors. */
static const char *skip_space(const char *at)
{
    for (;;) {
        if (isspace((unsigned char)*at))
            at++;
        else if (strncmp(at, "\xc2\xa0", 2) == 0)
            at += 2;
        else
            return at;
    }
}

static bool parse_quantity(const char *text, struct quantity *quantity, struct error *error)
{
    const char *start = skip_space(text);
    char *end = NULL;
    quantity->number = strtod(start, &end);
    size_t length = (size_t)(end - start);
    /* strtod would also take "inf", "nan" and hexadecimal. */
    if (length == 0 || strspn(start, "0123456789.eE+-") < length)
        return FAIL(error, "'%.100s' is not a number", text);
    if (quantity->number < 0)
        return FAIL(error, "'%.100s' is negative", text);
    if (!isfinite(quantity->number))
        return FAIL(error, "'%.100s' is too large", text);
    if (*end == ',')
        return FAIL(error, "'%.100s' has a comma; write 1.5 or 1500", text);
    quantity->number = fabs(quantity->number);
    const char *unit = skip_space(end);
    length = strlen(unit);
    while (length && isspace((unsigned char)unit[length - 1]))
        length--;
    if (length >= sizeof quantity->unit)
        return FAIL(error, "'%.100s' is not a number", text);
    memcpy(quantity->unit, unit, length);
    quantity->unit[length] = '\0';
    return true;
}

bool parse_number(const char *text, double *value, struct error *error)
{
    struct quantity quantity;
    if (!parse_quantity(text, &quantity, error))
        return false;
    if (quantity.unit[0])
        return FAIL(error, "'%.100s' is not a number", text);
    *value = quantity.number;
    return true;
}

bool parse_count(const char *text, uint64_t min, uint64_t max, uint64_t *value, struct error *error)
{
    struct quantity quantity;
    if (!parse_quantity(text, &quantity, error))
        return false;
    const char *start = skip_space(text), *point = start + strspn(start, "0123456789");
    if (!quantity.unit[0] && *start != '0' && point > start && point - start <= 3 &&
        *point == '.' && strspn(point + 1, "0123456789") == 3 && !strpbrk(point, "eE"))
        return FAIL(error, "'%.100s' could mean %g or %.0f; write it without the point", text,
                    quantity.number, 1000 * quantity.number);
    double scale = !quantity.unit[0]                 ? 1
                   : name_equal(quantity.unit, "k")  ? 1e3
                   : strcmp(quantity.unit, "M") == 0 ? 1e6
                   : strcmp(quantity.unit, "G") == 0 ? 1e9
                                                     : NAN;
    double number = quantity.number * scale, whole = round(number);
    if (!(fabs(number - whole) < 1e-6))
        return FAIL(error, "'%.100s' is not a whole number", text);
    /* From 2^53 on, a double no longer tells which whole number was meant. */
    double limit = fmin((double)max, 0x1p53 - 1);
    if (whole < (double)min || whole > limit)
        return FAIL(error, "'%.100s' is not between %s and %s", text, label_count((double)min).text,
                    label_count(limit).text);
    *value = (uint64_t)whole;
    return true;
}

static const struct {
    const char *name;
    double nanoseconds;
} time_units[] = {
    {"ms", 1e6},      {"us", 1e3},       {"ns", 1},        {"s", 1e9},        {"m", 60e9},
    {"h", 3600e9},    {"µs", 1e3},       {"μs", 1e3},      {"nsec", 1},       {"usec", 1e3},
    {"msec", 1e6},    {"sec", 1e9},      {"second", 1e9},  {"seconds", 1e9},  {"min", 60e9},
    {"minute", 60e9}, {"minutes", 60e9}, {"hour", 3600e9}, {"hours", 3600e9},
};

bool parse_duration(const char *text, uint64_t *nanoseconds, struct error *error)
{
    struct quantity quantity;
    if (!parse_quantity(text, &quantity, error))
        return false;
    if (!quantity.unit[0]) {
        *nanoseconds = 0;
        return quantity.number == 0 ||
               FAIL(error, "'%.100s' needs a unit: ns, us, ms, s, m or h", text);
    }
    struct suggestion suggestion = {.typed = quantity.unit};
    for (size_t i = 0; i < COUNT_OF(time_units); i++) {
        if (!name_equal(quantity.unit, time_units[i].name)) {
            suggestion_offer(&suggestion, time_units[i].name);
            continue;
        }
        double value = round(quantity.number * time_units[i].nanoseconds);
        if (value > LONGEST_DURATION_NS)
            return FAIL(error, "'%.100s' is longer than 100 days", text);
        if (value == 0 && quantity.number > 0)
            return FAIL(error, "'%.100s' is shorter than 1 ns", text);
        *nanoseconds = (uint64_t)value;
        return true;
    }
    return FAIL(error, "unknown unit '%s' in '%.100s'; did you mean '%s'?", quantity.unit, text,
                suggestion.best);
}

bool parse_percent(const char *text, double *fraction, struct error *error)
{
    struct quantity quantity;
    if (!parse_quantity(text, &quantity, error))
        return false;
    if (quantity.unit[0] && strcmp(quantity.unit, "%") != 0)
        return FAIL(error, "unknown unit '%s' in '%.100s'; did you mean '%%'?", quantity.unit,
                    text);
    if (!quantity.unit[0] && quantity.number > 0 && quantity.number < 1)
        return FAIL(error, "'%.100s' could mean %g%% or %g%%; write one of these", text,
                    quantity.number, quantity.number * 100);
    *fraction = quantity.number / 100;
    return true;
}

static const struct label no_value = {"-"};

/* What rounds up to 1000 at three digits belongs to the next prefix. */
#define NEXT_PREFIX 999.5

struct label label_si(double value)
{
    static const char *const prefixes[] = {"", " k", " M", " G", " T", " P"};
    if (isnan(value))
        return no_value;
    size_t prefix = 0;
    for (; fabs(value) >= NEXT_PREFIX && prefix + 1 < COUNT_OF(prefixes); prefix++)
        value /= 1000;
    struct label label;
    if (prefix == 0 || fabs(value) >= NEXT_PREFIX) {
        snprintf(label.text, sizeof label.text, "%.3g%s", value, prefixes[prefix]);
        return label;
    }
    int decimals = fabs(value) < 9.995 ? 2 : fabs(value) < 99.95;
    snprintf(label.text, sizeof label.text, "%.*f%s", decimals, value, prefixes[prefix]);
    return label;
}

struct label label_duration(double nanoseconds)
{
    static const struct {
        const char *name;
        double size, below;
    } steps[] = {{"ns", 1, NEXT_PREFIX}, {"µs", 1e3, NEXT_PREFIX}, {"ms", 1e6, NEXT_PREFIX},
                 {"s", 1e9, 120},        {"min", 60e9, 120},       {"h", 3600e9, INFINITY}};
    if (isnan(nanoseconds))
        return no_value;
    size_t i = 0;
    while (i + 1 < COUNT_OF(steps) && fabs(nanoseconds) / steps[i].size >= steps[i].below)
        i++;
    struct label label;
    snprintf(label.text, sizeof label.text, "%.3g %s", nanoseconds / steps[i].size, steps[i].name);
    return label;
}

struct label label_count(double value)
{
    if (!(fabs(value) < 1e21))
        return label_number(value);
    char digits[32];
    int length = snprintf(digits, sizeof digits, "%.0f", value);
    struct label label = {{0}};
    char *out = label.text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && digits[i - 1] != '-' && (length - i) % 3 == 0)
            *out++ = ',';
        *out++ = digits[i];
    }
    return label;
}

struct label label_number(double value)
{
    if (isnan(value))
        return no_value;
    struct label label;
    for (int digits = 15;; digits++) {
        snprintf(label.text, sizeof label.text, "%.*g", digits, value);
        if (digits == 17 || strtod(label.text, NULL) == value)
            return label;
    }
}
