/* JSON as people and their editors write it, over jansson. */
#ifndef BENCH_BASE_JSON_H
#define BENCH_BASE_JSON_H

#include "bench/base/text.h"
#include "bench/base/values.h"

#include <jansson.h>

/* Call once, first: jansson then allocates as memory.h does, and never returns NULL for want of
 * memory. */
void json_setup(void);
/* While this is on, new values take memory that is quick to get, and suits values that are freed
 * soon. Only one thread may make or free values. */
void json_use_scratch(bool open);

/* Accepts a byte-order mark, UTF-16, UTF-32, comments and trailing commas; refuses doubled keys.
 * Errors name `name`, the line and the column. */
json_t *json_parse_bytes(const char *name, const char *bytes, size_t count, struct error *error);
json_t *json_parse_file(const char *path, size_t limit, struct error *error);
/* Fast, but NULL for all that is not plain: negative numbers, escapes, tabs. `text` ends as it
 * began. */
json_t *json_parse_plain(char *text);

/* A file like that of json_parse_file, in which the array under one key is read an item at a time.
 */
struct json_list {
    json_t *heading; /* the file's value, in which that array may be empty */
    size_t count;
    /* The rest is json_list.c's own. */
    const char *path, *key;
    size_t limit;
    json_t *items; /* the array, if the file had to be parsed whole */
    int descriptor;
    size_t *cuts, cut_count; /* the offsets of the array's brackets and commas */
    char *text;
    size_t room;
};

/* The caller closes the list even after a failure. */
bool json_list_open(struct json_list *list, const char *path, const char *key, size_t limit,
                    struct error *error);
/* Returns a new reference, or NULL after an error. */
json_t *json_list_item(struct json_list *list, size_t index, struct error *error);
void json_list_close(struct json_list *list);

/* Reads 4, 4.0 and "4" alike. NAN for anything else, and for NULL. */
double json_to_number(const json_t *json);
/* Reads true, "true", "yes" and 1 alike, and their opposites. False for anything else. */
bool json_to_flag(const json_t *json, bool *flag);

/* Null for NAN and infinity, an integer for a whole number. Never NULL. */
json_t *json_from_number(double number);
/* Null for NULL; the text is made printable first. Never NULL. */
json_t *json_from_text(const char *text);
json_t *json_from_values(const struct values *values);

void json_set_number(json_t *object, const char *key, double number);
void json_set_text(json_t *object, const char *key, const char *text);

/* Appends `json` on one line, with numbers in their shortest exact form. */
void json_append_line(struct text *out, const json_t *json);
/* Appends `json` indented, but with whatever is short or flat on one line. Ends with a newline. */
void json_append_pretty(struct text *out, const json_t *json);

/* These three print an object in pieces, when its last member is a list too long to hold as a tree.
 * They append the members of `heading` and the list's key, then each item with its index, then the
 * end. */
void json_open_list(struct text *out, const json_t *heading, const char *key);
void json_add_to_list(struct text *out, const json_t *item, size_t index);
void json_close_list(struct text *out);

#endif
