/* The type, range and default of a value that users type. Parsing and help both go by it. */
#ifndef BENCH_BASE_RULE_H
#define BENCH_BASE_RULE_H

#include "bench/base/units.h"

enum value_type {
    VALUE_TEXT, /* the code that uses the value parses it */
    VALUE_TIME, /* in nanoseconds */
    VALUE_COUNT,
    VALUE_PERCENT, /* as a fraction */
    VALUE_WORD     /* as its index */
};

struct rule {
    enum value_type type;
    double initial;           /* the default; 0 means none, except for VALUE_WORD */
    uint64_t min, max;        /* VALUE_TIME has only a minimum */
    const char *const *words; /* ends with NULL */
    const char *kind;         /* what errors call one of the words */
};

/* Any text will do for VALUE_TEXT, and leaves `number` alone. */
bool rule_parse(const struct rule *rule, const char *text, double *number, struct error *error);
/* Returns the default as a user would type it, or an empty label if there is none. */
struct label rule_default(const struct rule *rule);

#endif
