/* Parses a text file as JSON. The text is converted to UTF-8 first. Comments and trailing commas
 * are then overwritten with blanks, so that the positions in jansson's errors still hold. */
#include "bench/base/file.h"
#include "bench/base/json.h"
#include "bench/base/limits.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

/* Returns the name that iconv has for the encoding of `bytes`, or NULL for UTF-8. */
static const char *detect_encoding(const unsigned char *bytes, size_t count)
{
    if (count >= 4 && !bytes[0] && !bytes[1] && (bytes[2] || bytes[3]))
        return "UTF-32BE";
    if (count >= 4 && bytes[0] && !bytes[2] && !bytes[3] && (!bytes[1] || bytes[1] == 0xfe))
        return "UTF-32LE";
    if (count >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    if (count >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    return NULL;
}

static bool convert(struct text *text, const char *encoding, struct error *error)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1)
        return FAIL(error, "this system cannot convert %.6s; save the file as UTF-8", encoding);
    size_t unread = text->length, room = 2 * text->length;
    char *from = text->data, *converted = NEW(char, room + 1), *to = converted;
    bool valid =
        iconv(converter, &from, &unread, &to, &room) != (size_t)-1 ||
        (errno == EINVAL
             ? FAIL(error, "the %.6s text ends within a character; is it cut short?", encoding)
             : FAIL(error, "byte %zu is not valid %.6s", text->length - unread, encoding));
    iconv_close(converter);
    text_free(text);
    text_append_bytes(text, converted, (size_t)(to - converted));
    free(converted);
    return valid;
}

/* Drops byte-order marks, and converts UTF-16 and UTF-32 in place. Without a mark, these are known
 * by the zero bytes of the first character, which in JSON is ASCII. */
static bool encoding_to_utf8(struct text *text, struct error *error)
{
    const char *encoding = detect_encoding((const unsigned char *)text_string(text), text->length);
    if (encoding && !convert(text, encoding, error))
        return false;
    size_t marks = 0;
    while (strncmp(text_string(text) + marks, "\xef\xbb\xbf", 3) == 0)
        marks += 3;
    if (marks) {
        text->length -= marks;
        memmove(text->data, text->data + marks, text->length + 1);
    }
    return true;
}

static size_t line_of(const struct text *text, const char *at)
{
    size_t line = 1;
    for (const char *scan = text->data; scan < at; scan++)
        line += *scan == '\n';
    return line;
}

static char *end_of_string(char *at)
{
    for (at++; *at && *at != '"'; at++)
        if (*at == '\\' && at[1])
            at++;
    return *at ? at + 1 : at;
}

/* The end of the comment at `at`: `at` itself if none starts there, NULL if it never ends. */
static char *end_of_comment(char *at)
{
    if (at[0] == '#' || (at[0] == '/' && at[1] == '/'))
        return at + strcspn(at, "\r\n");
    if (at[0] != '/' || at[1] != '*')
        return at;
    char *end = strstr(at + 2, "*/");
    return end ? end + 2 : NULL;
}

static bool blank_extensions(const char *name, struct text *text, struct error *error)
{
    char *comma = NULL; /* the last token, if that was a comma after a value */
    char previous = '[';
    int depth = 0;
    for (char *at = text->data; *at;) {
        char *end = end_of_comment(at);
        if (!end)
            return FAIL(error, "%s:%zu: this comment never ends", name, line_of(text, at));
        if (end > at || isspace((unsigned char)*at)) {
            do
                *at = *at == '\n' ? '\n' : ' ';
            while (++at < end);
            continue;
        }
        if ((*at == '[' || *at == '{') && ++depth > MAX_NESTING)
            return FAIL(error, "%s:%zu: nested deeper than the limit of %d", name,
                        line_of(text, at), MAX_NESTING);
        if (*at == ']' || *at == '}') {
            depth--;
            if (comma)
                *comma = ' ';
        }
        comma = *at == ',' && previous != '[' && previous != '{' ? at : NULL;
        previous = *at;
        at = *at == '"' ? end_of_string(at) : at + 1;
    }
    return true;
}

static const char *advice_for(const json_error_t *fault)
{
    if (json_error_code(fault) == json_error_premature_end_of_input)
        return "; is the file cut short?";
    if (json_error_code(fault) == json_error_invalid_utf8)
        return "; save the file as UTF-8";
    if (strstr(fault->text, "'NaN'") || strstr(fault->text, "'Infinity'"))
        return "; JSON has no such number: write null";
    return "";
}

static json_t *parse(const char *name, struct text *text, struct error *error)
{
    if (!encoding_to_utf8(text, error)) {
        error_prefix(error, "%s", name);
        return NULL;
    }
    if (strlen(text_string(text)) < text->length) {
        error_set(error, "%s: not JSON: byte %zu is zero", name, strlen(text->data));
        return NULL;
    }
    if (text->length && !blank_extensions(name, text, error))
        return NULL;
    if (strspn(text_string(text), " \n") == text->length) {
        error_set(error, "%s is empty", name);
        return NULL;
    }
    json_error_t fault;
    json_t *json = json_loadb(text->data, text->length, JSON_REJECT_DUPLICATES, &fault);
    if (!json)
        error_set(error, "%s:%d:%d: %s%s", name, fault.line, fault.column, fault.text,
                  advice_for(&fault));
    return json;
}

json_t *json_parse_bytes(const char *name, const char *bytes, size_t count, struct error *error)
{
    struct text text = {0};
    text_append_bytes(&text, bytes, count);
    json_t *json = parse(name, &text, error);
    text_free(&text);
    return json;
}

json_t *json_parse_file(const char *path, size_t limit, struct error *error)
{
    struct text text = {0};
    json_t *json = file_read(path, limit, &text, error) ? parse(path, &text, error) : NULL;
    text_free(&text);
    return json;
}
