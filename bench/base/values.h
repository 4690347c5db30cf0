/* Named values, sorted by name: the parameters of a case and the metrics of a trial. */
#ifndef BENCH_BASE_VALUES_H
#define BENCH_BASE_VALUES_H

#include "bench/base/text.h"

struct value {
    char *name;
    double number; /* NAN for text */
    char *text;    /* NULL for a number */
};

/* Starts as {0}, and owns its strings. */
struct values {
    struct value *items;
    size_t count;
};

void values_set_number(struct values *values, const char *name, double number);
void values_set_text(struct values *values, const char *name, const char *text);
const struct value *values_find(const struct values *values, const char *name);
/* NAN if there is no such number. */
double values_number(const struct values *values, const char *name);
struct values values_copy(const struct values *values);
void values_free(struct values *values);

/* Total orders, for sorting: by name, then numbers by size before text. */
int value_compare(const struct value *a, const struct value *b);
int values_compare(const struct values *a, const struct values *b);

/* Appends "size=1024", or "inside=50 ns" for the name inside_ns. */
void value_describe(const struct value *value, struct text *out);
/* Returns the length of a value's name without the "_ns" that ends the name of a time. */
size_t value_stem_length(const char *name);

#endif
