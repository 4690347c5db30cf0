/* Typed keys of a JSON object. A null counts as absent, and an absent key leaves the value as it
 * was unless it is required. Errors name the key. */
#ifndef BENCH_STORE_FIELDS_H
#define BENCH_STORE_FIELDS_H

#include "bench/base/json.h"

enum need { OPTIONAL, REQUIRED };

/* NULL if absent. */
json_t *field(const json_t *object, const char *key);

/* Reads a number that is not negative. */
bool field_number(const json_t *object, const char *key, enum need need, double *value,
                  struct error *error);
bool field_whole(const json_t *object, const char *key, enum need need, unsigned min, unsigned max,
                 unsigned *value, struct error *error);
/* Reads a string, trimmed and made printable, for the caller to free. */
bool field_text(const json_t *object, const char *key, enum need need, char **value,
                struct error *error);
bool field_flag(const json_t *object, const char *key, bool *value, struct error *error);
bool field_values(const json_t *object, const char *key, struct values *values,
                  struct error *error);
/* An array of numbers that are not negative, for the caller to free even after a failure. */
bool field_numbers(const json_t *object, const char *key, double **items, unsigned *count,
                   struct error *error);

#endif
