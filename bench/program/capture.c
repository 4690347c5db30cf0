#include "bench/program/capture.h"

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

/* Returns the end of the first group, or NULL if there is none, and sets `*start` to its start. */
static const char *first_group(const char *expression, const char **start)
{
    int depth = 0;
    for (const char *at = expression; *at; at++) {
        if (at[0] == '\\' && at[1])
            at++;
        else if (*at == '[' && !*(at = bracket_end(at)))
            break;
        else if (*at == '(' && depth++ == 0)
            *start = at;
        else if (*at == ')' && depth > 0 && --depth == 0)
            return at + 1;
    }
    return NULL;
}

char *capture_replace_group(const char *expression, const char *group)
{
    const char *start = NULL, *end = first_group(expression, &start);
    return end ? text_format("%.*s%s%s", (int)(start - expression), expression, group, end) : NULL;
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
    size_t first = offset + (size_t)span.rm_so;
    size_t kept = first < sizeof match->before ? first : sizeof match->before - 1;
    snprintf(match->before, sizeof match->before, "%.*s", (int)kept, line + first - kept);
    snprintf(match->after, sizeof match->after, "%s", line + offset + span.rm_eo);
    match->matched_before = first - start;
    match->matched_after = (size_t)(groups[0].rm_eo - span.rm_eo);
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

/* Leaves out a terminal's control sequences: ESC [, parameters, and a final letter. */
static void append_without_colours(struct text *line, const char *at, const char *end)
{
    while (at < end) {
        const char *escape = memmem(at, (size_t)(end - at), "\033[", 2);
        text_append_bytes(line, at, (size_t)((escape ? escape : end) - at));
        for (at = escape ? escape + 2 : end; at < end && *at >= ' ' && *at < '@';)
            at++;
        at += at < end;
    }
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
        append_without_colours(&line, bytes + start, bytes + end);
        if (search_line(pattern, text_string(&line), match))
            break;
    }
    text_free(&line);
}
