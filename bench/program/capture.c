#include "bench/program/capture.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_GROUPS 10
#define CONTEXT_BYTES 60 /* kept before a match that lies far into a line */

/* Where the bracket expression that starts at `at` ends, or where the text does. */
static const char *bracket_end(const char *at)
{
    at += 1 + (at[1] == '^');
    for (at += *at == ']'; *at && *at != ']'; at++) {
        const char *class_end = at[0] == '[' && at[1] == ':' ? strstr(at + 2, ":]") : NULL;
        at = class_end ? class_end + 1 : at;
    }
    return at;
}

/* POSIX would take \d for the letter, and so match nothing that the user meant. */
static char *spell_out_digits(const char *expression)
{
    struct text plain = {0};
    const char *closing = expression; /* of the latest bracket expression */
    for (const char *at = expression; *at; at++) {
        bool in_brackets = at < closing;
        if (at[0] == '\\' && at[1] == 'd') {
            text_append(&plain, in_brackets ? "0-9" : "[0-9]");
            at++;
            continue;
        }
        if (!in_brackets && at[0] == '[')
            closing = bracket_end(at);
        else if (!in_brackets && at[0] == '\\' && at[1])
            text_append_bytes(&plain, at++, 1);
        text_append_bytes(&plain, at, 1);
    }
    return text_take(&plain);
}

bool capture_compile(regex_t *pattern, const char *expression, struct error *error)
{
    char *plain = spell_out_digits(expression), reason[200];
    int code = regcomp(pattern, plain, REG_EXTENDED);
    free(plain);
    if (code == 0)
        return true;
    regerror(code, pattern, reason, sizeof reason);
    return FAIL(error, "'%.200s' is no POSIX extended regular expression: %s", expression, reason);
}

static void note_match(const char *line, size_t offset, const regmatch_t *groups,
                       struct capture *match)
{
    size_t group = 1;
    while (group < MOST_GROUPS && groups[group].rm_so < 0)
        group++;
    regmatch_t span = groups[group < MOST_GROUPS ? group : 0];
    size_t start = offset + (size_t)groups[0].rm_so, end = offset + (size_t)groups[0].rm_eo;
    size_t from = end < sizeof match->line || start < CONTEXT_BYTES ? 0 : start - CONTEXT_BYTES;
    match->found = true;
    snprintf(match->captured, sizeof match->captured, "%.*s", (int)(span.rm_eo - span.rm_so),
             line + offset + span.rm_so);
    snprintf(match->line, sizeof match->line, "%s", line + from + strspn(line + from, " \t"));
}

static bool search_line(const regex_t *pattern, const char *line, struct capture *match)
{
    regmatch_t groups[MOST_GROUPS];
    bool found = false;
    for (size_t at = 0;
         line[at] && regexec(pattern, line + at, MOST_GROUPS, groups, at ? REG_NOTBOL : 0) == 0;) {
        bool is_empty = groups[0].rm_eo == groups[0].rm_so;
        if (!is_empty)
            note_match(line, at, groups, match);
        found = found || !is_empty;
        at += (size_t)groups[0].rm_eo;
        at += is_empty && line[at];
    }
    return found;
}

void capture_search(const regex_t *pattern, const char *bytes, size_t count, struct capture *match)
{
    struct text line = {0};
    for (size_t end = count, start; end > 0; end = start - (start > 0)) {
        for (start = end; start > 0 && !strchr("\n\r", bytes[start - 1]);) /* or a NUL */
            start--;
        if (start == end)
            continue;
        line.length = 0;
        text_append_bytes(&line, bytes + start, end - start);
        if (search_line(pattern, text_string(&line), match))
            break;
    }
    text_free(&line);
}

/* Drops the commas of 1,234,567. The comma of 1,5 or 0,125 is a decimal point, and stays an error.
 */
static void drop_separators(char *text)
{
    for (char *comma; text[0] != '0' && (comma = strchr(text, ',')) != NULL;) {
        if (comma == text || strspn(comma + 1, "0123456789") != 3)
            return;
        memmove(comma, comma + 1, strlen(comma));
    }
}

static double scale_of(const char *unit, bool is_time)
{
    static const struct {
        const char *unit;
        bool is_time;
        double scale;
    } units[] = {{"k", false, 1e3},  {"K", false, 1e3},  {"M", false, 1e6},  {"G", false, 1e9},
                 {"ns", true, 1e-9}, {"us", true, 1e-6}, {"µs", true, 1e-6}, {"ms", true, 1e-3},
                 {"s", true, 1},     {"min", true, 60}};
    unit += strspn(unit, " \t");
    size_t length = strlen(unit);
    while (length && isspace((unsigned char)unit[length - 1]))
        length--;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (units[i].is_time == is_time && strlen(units[i].unit) == length &&
            strncmp(unit, units[i].unit, length) == 0)
            return units[i].scale;
    return length ? NAN : 1;
}

bool capture_read(const struct capture *match, bool is_time, double *figure, struct error *error)
{
    char text[sizeof match->captured], *unit;
    snprintf(text, sizeof text, "%s", match->captured + strspn(match->captured, " \t"));
    drop_separators(text);
    *figure = strtod(text, &unit);
    *figure *= unit == text || strpbrk(text, "xX") ? NAN : scale_of(unit, is_time);
    if (*figure == 0)
        return FAIL(error, "the figure is zero, in the line '%s'", match->line);
    return (*figure >= 1e-12 && *figure <= 1e15) ||
           FAIL(error, "--figure captured '%s', which is not a %s, in the line '%s'",
                match->captured, is_time ? "time" : "rate", match->line);
}
