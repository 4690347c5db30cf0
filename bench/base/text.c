#include "bench/base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Makes room for `count` more bytes and a terminator, and returns where they go. */
static char *reserve(struct text *text, size_t count)
{
    size_t needed = text->length + count + 1;
    if (!text->data || needed > text->capacity) {
        size_t capacity = 2 * needed + 16;
        char *data = capacity > needed ? realloc(text->data, capacity) : NULL;
        if (!data)
            memory_exhausted();
        text->data = data;
        text->capacity = capacity;
    }
    return text->data + text->length;
}

void text_append_bytes(struct text *text, const char *bytes, size_t count)
{
    char *end = reserve(text, count);
    if (count)
        memcpy(end, bytes, count);
    end[count] = '\0';
    text->length += count;
}

void text_append(struct text *text, const char *string)
{
    text_append_bytes(text, string, strlen(string));
}

__attribute__((format(printf, 2, 0))) static void
append_formatted(struct text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    char *end = reserve(text, 0);
    size_t room = text->capacity - text->length;
    int length = vsnprintf(end, room, format, arguments);
    if (length < 0)
        memory_exhausted();
    if ((size_t)length >= room)
        vsnprintf(reserve(text, (size_t)length), (size_t)length + 1, format, again);
    va_end(again);
    text->length += (size_t)length;
}

void text_printf(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append_formatted(text, format, arguments);
    va_end(arguments);
}

char *text_format(const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    append_formatted(&text, format, arguments);
    va_end(arguments);
    return text_take(&text);
}

void text_append_shell_word(struct text *text, const char *word)
{
    bool plain = *word != '\0';
    for (const char *at = word; *at; at++)
        plain = plain && (isalnum((unsigned char)*at) || strchr("%+,-./:=@_", *at));
    if (plain) {
        text_append(text, word);
        return;
    }
    text_append(text, "'");
    for (const char *at = word; *at; at++) {
        if (*at == '\'')
            text_append(text, "'\\''");
        else
            text_append_bytes(text, at, 1);
    }
    text_append(text, "'");
}

const char *text_string(const struct text *text)
{
    return text->data ? text->data : "";
}

char *text_take(struct text *text)
{
    char *string = text->data ? text->data : memory_copy_string("");
    *text = (struct text){0};
    return string;
}

void text_free(struct text *text)
{
    free(text->data);
    *text = (struct text){0};
}

size_t text_utf8_length(const char *string)
{
    const unsigned char *bytes = (const unsigned char *)string;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4)
        return 0;
    size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    /* The second byte rules out overlong forms, surrogates and code points past U+10FFFF. */
    unsigned low = bytes[0] == 0xe0 ? 0xa0 : bytes[0] == 0xf0 ? 0x90 : 0x80;
    unsigned high = bytes[0] == 0xed ? 0x9f : bytes[0] == 0xf4 ? 0x8f : 0xbf;
    if (bytes[1] < low || bytes[1] > high)
        return 0;
    for (size_t i = 2; i < length; i++)
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

char *text_printable(const char *string)
{
    struct text text = {0};
    for (const char *at = string; *at;) {
        size_t length = text_utf8_length(at);
        unsigned char first = (unsigned char)at[0];
        if (length == 0)
            text_append(&text, "\xef\xbf\xbd");
        else if (first < 0x20 || first == 0x7f || (first == 0xc2 && (unsigned char)at[1] < 0xa0))
            text_append(&text, " ");
        else
            text_append_bytes(&text, at, length);
        at += length ? length : 1;
    }
    return text_take(&text);
}

void strings_add(struct strings *list, const char *string)
{
    *APPEND(list->items, list->count) = memory_copy_string(string);
}

void strings_printf(struct strings *list, const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    append_formatted(&text, format, arguments);
    va_end(arguments);
    *APPEND(list->items, list->count) = text_take(&text);
}

void strings_split(struct strings *list, const char *string, char separator)
{
    for (const char *start = string;;) {
        const char *next = strchrnul(start, separator), *end = next;
        while (start < end && isspace((unsigned char)*start))
            start++;
        while (end > start && isspace((unsigned char)end[-1]))
            end--;
        struct text piece = {0};
        text_append_bytes(&piece, start, (size_t)(end - start));
        *APPEND(list->items, list->count) = text_take(&piece);
        if (!*next)
            return;
        start = next + 1;
    }
}

bool strings_contain(const struct strings *list, const char *string)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i], string) == 0)
            return true;
    return false;
}

void strings_free(struct strings *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (struct strings){0};
}

bool text_equal(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool text_starts_with(const char *string, const char *start)
{
    return strncmp(string, start, strlen(start)) == 0;
}
