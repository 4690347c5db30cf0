/* The type, range and default of a value that users type. Parsing and help both go by it. */
#ifndef BENCH_BASE_RULE_H
#define BENCH_BASE_RULE_H

#include "bench/base/units.h"

enum value_type {
    VALUE_TEXT, /* whoever uses it reads it */
    VALUE_TIME, /* in nanoseconds */
    VALUE_COUNT,
    VALUE_PERCENT, /* as a fraction */
    VALUE_WORD     /* as its index */
};

struct rule {
    enum value_type type;
    double initial;           /* 0: there is none, but for a word */
    uint64_t min, max;        /* a time has only the first */
    const char *const *words; /* ends with NULL */
    const char *kind;         /* of the words, for errors */
};

/* Any text will do for VALUE_TEXT, and leaves `number` alone. */
bool rule_parse(const struct rule *rule, const char *text, double *number, struct error *error);
/* As it would be typed; empty if there is none. */
struct label rule_default(const struct rule *rule);

#endif
