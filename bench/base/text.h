/* Growing strings, lists of strings, and making outside text safe to print. */
#ifndef BENCH_BASE_TEXT_H
#define BENCH_BASE_TEXT_H

#include "bench/base/error.h"
#include "bench/base/memory.h"

#include <stddef.h>

/* Starts as {0}. */
struct text {
    char *data;
    size_t length, capacity;
};

void text_append(struct text *text, const char *string);
void text_append_bytes(struct text *text, const char *bytes, size_t count);
PRINTF_LIKE(2) void text_printf(struct text *text, const char *format, ...);
/* Appends `word` so that a POSIX shell reads it back as one word. */
void text_append_shell_word(struct text *text, const char *word);
/* The contents so far; "" if there are none. */
NEVER_NULL const char *text_string(const struct text *text);
/* Hands the contents to the caller to free, and leaves `text` empty. */
NEVER_NULL char *text_take(struct text *text);
void text_free(struct text *text);

/* These two return a string for the caller to free. */
PRINTF_LIKE(1) NEVER_NULL char *text_format(const char *format, ...);
/* `string` as valid UTF-8 on one line: control characters become spaces, stray bytes U+FFFD. */
NEVER_NULL char *text_printable(const char *string);

/* The ending of a noun after `count`, which may be of any numeric type. */
#define PLURAL(count) ((count) == 1 ? "" : "s")

/* The length of the valid UTF-8 sequence that `string` starts with, or 0. */
size_t text_utf8_length(const char *string);

/* Starts as {0}, and owns its strings. */
struct strings {
    char **items;
    size_t count;
};

void strings_add(struct strings *list, const char *string);
PRINTF_LIKE(2) void strings_printf(struct strings *list, const char *format, ...);
/* Adds each piece of `string` between separators, trimmed of white space; empty ones too. */
void strings_split(struct strings *list, const char *string, char separator);
bool strings_contain(const struct strings *list, const char *string);
void strings_free(struct strings *list);

/* NULL equals only NULL. */
bool text_equal(const char *a, const char *b);
bool text_starts_with(const char *string, const char *start);

#endif
