/* Reads what a pattern captured as a rate or a time, and notices where it took only a part. */
#include "bench/program/capture.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define WHOLE_RATE "([0-9][-+0-9.,eE]*[kKMG]?)"
#define WHOLE_TIME "([0-9][-+0-9.,:eEhm]*)"

/* Each entry has its spellings between spaces. */
static const struct unit {
    const char *names;
    bool is_time;
    double scale;
} units[] = {
    {" k K kops Kops ", false, 1e3},
    {" M Mops ", false, 1e6},
    {" G Gops ", false, 1e9},
    {" ns nsec nsecs nanos nanosecond nanoseconds ", true, 1e-9},
    {" us µs μs usec usecs micros microsecond microseconds ", true, 1e-6},
    {" ms msec msecs millis millisecond milliseconds ", true, 1e-3},
    {" s sec secs second seconds ", true, 1},
    {" m min mins minute minutes ", true, 60},
    {" h hour hours ", true, 3600},
};

static bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

/* Returns the unit that the first word of `*text` is, and steps past it; or NULL. */
static const struct unit *take_unit(const char **text, bool is_time)
{
    const char *start = *text + strspn(*text, " \t"), *end = start;
    while (isalpha((unsigned char)*end) || (unsigned char)*end >= 0x80)
        end++;
    char word[24];
    snprintf(word, sizeof word, " %.*s ", (int)(end - start), start);
    for (const struct unit *unit = units; end > start && unit < units + COUNT_OF(units); unit++) {
        if (unit->is_time == is_time && strstr(unit->names, word)) {
            *text = end;
            return unit;
        }
    }
    return NULL;
}

/* Whether the bytes before the capture continue its number. A separator that the pattern matches
 * does not count, since the user put it there. */
static bool is_cut_before(const struct capture *match, bool is_time)
{
    const char *start = match->before, *at = start + strlen(start);
    if (at == start || !strchr(DIGITS ".", *match->captured))
        return false;
    if (is_digit(*--at))
        return true;
    if (match->matched_before > 0 || at == start)
        return false;
    if ((*at == '+' || *at == '-') && at > start + 1 && (at[-1] == 'e' || at[-1] == 'E'))
        at--;
    return is_digit(at[-1]) && strchr(is_time ? ".,'_eE:hm" : ".,'_eE", *at);
}

static bool is_cut_after(const struct capture *match, bool is_time)
{
    const char *at = match->after, *rest = at;
    size_t length = strlen(match->captured);
    if (!*at || length == 0 || !strchr(DIGITS ".", match->captured[length - 1]))
        return false;
    if (is_digit(*at))
        return true;
    if (match->matched_after > 0)
        return false;
    if (!is_time && *at != ' ' && take_unit(&rest, false))
        return true;
    bool has_sign = (*at == 'e' || *at == 'E') && (at[1] == '+' || at[1] == '-');
    return strchr(is_time ? ".,'_eE:hm" : ".,'_eE", *at) && is_digit(at[1 + has_sign]);
}

/* Only the commas of 1,234,567. That of 1,5 or 0,125 is a decimal point, and stays an error. */
static void drop_separators(char *text)
{
    for (char *comma; text[0] != '0' && (comma = strchr(text, ',')) != NULL;) {
        if (comma == text || strspn(comma + 1, DIGITS) != 3 ||
            memchr(text, '.', (size_t)(comma - text)))
            return;
        memmove(comma, comma + 1, strlen(comma));
    }
}

/* Reads a number without a sign, and steps past it. NAN if there is none. */
static double take_number(const char **text)
{
    const char *start = *text + strspn(*text, " \t");
    char *end;
    double number = strtod(start, &end);
    if (!strchr(DIGITS ".", *start) || end == start || strncasecmp(start, "0x", 2) == 0)
        return NAN;
    *text = end;
    return number;
}

/* The parts of a time add up, as in 1m7.5s; those between colons are sixtieths of each other. The
 * last part may have its unit in `after`. */
static double read_quantity(const char *text, const char *after, bool is_time)
{
    double sum = 0, number = take_number(&text);
    bool has_colons = is_time && *text == ':';
    while (is_time && *text == ':') {
        text++;
        number = 60 * number + take_number(&text);
    }
    for (;;) {
        const struct unit *unit = take_unit(&text, is_time);
        bool is_last = !text[strspn(text, " \t")];
        if (!unit && is_last && !has_colons)
            unit = take_unit(&after, is_time);
        sum += number * (unit ? unit->scale : 1);
        if (is_last || isnan(number))
            return sum;
        if (!unit || !is_time)
            return NAN;
        number = take_number(&text);
    }
}

static double figure_of(const struct capture *match, bool is_time)
{
    char text[sizeof match->captured];
    snprintf(text, sizeof text, "%s", match->captured + strspn(match->captured, " \t"));
    drop_separators(text);
    return read_quantity(text, match->after, is_time);
}

static bool is_cut(const struct capture *match, bool is_time)
{
    return is_cut_before(match, is_time) || is_cut_after(match, is_time);
}

static bool works_on(const char *expression, const char *line, bool is_time)
{
    regex_t pattern;
    struct error ignored;
    struct capture match = {0};
    if (!expression || !capture_compile(&pattern, expression, &ignored))
        return false;
    capture_search(&pattern, line, strlen(line), &match);
    regfree(&pattern);
    return match.found && !is_cut(&match, is_time) && figure_of(&match, is_time) > 0;
}

/* Returns a pattern that takes the whole number from this line, or NULL. The caller frees it. */
static char *better_pattern(const struct capture *match, const char *expression, bool is_time)
{
    const char *group = is_time ? WHOLE_TIME : WHOLE_RATE;
    /* A leading .* would take all of the number but its last digit. */
    expression += text_starts_with(expression, "^.*")  ? 3
                  : text_starts_with(expression, ".*") ? 2
                                                       : 0;
    char *better = capture_replace_group(expression, group);
    if (!better)
        better = memory_copy_string(group);
    if (works_on(better, match->line, is_time))
        return better;
    free(better);
    return NULL;
}

enum reading capture_read(const struct capture *match, const char *expression, bool is_time,
                          double *figure, struct error *error)
{
    if (is_cut(match, is_time)) {
        char *better = better_pattern(match, expression, is_time);
        struct text advice = {0};
        text_append(&advice,
                    better ? "use --figure "
                           : "let its group take the whole number, with a point for decimals");
        if (better)
            text_append_shell_word(&advice, better);
        error_set(
            error,
            "--figure captured '%s', which is only a part of a number, in the line '%.120s'; %s",
            match->captured, match->line, advice.data);
        text_free(&advice);
        free(better);
        return READING_CUT;
    }
    *figure = figure_of(match, is_time);
    if (*figure >= 1e-12 && *figure <= 1e15)
        return READING_OK;
    if (*figure == 0)
        error_set(error, "the figure is zero, in the line '%s'", match->line);
    else
        error_set(error, "--figure captured '%s', which is not a %s, in the line '%.120s'%s",
                  match->captured, is_time ? "time" : "rate", match->line,
                  strchr(match->captured, ',')
                      ? "; if the comma is a decimal point, run the program with LC_ALL=C"
                  : !is_time && figure_of(match, true) > 0 ? "; for a time, add --figure-is time"
                                                           : "");
    return READING_INVALID;
}

bool capture_is_ambiguous(const struct capture *match)
{
    const char *text = match->captured + strspn(match->captured, " \t");
    size_t whole = strspn(text, DIGITS);
    return whole >= 1 && whole <= 3 && *text != '0' && text[whole] && strchr(".,", text[whole]) &&
           strspn(text + whole + 1, DIGITS) == 3 &&
           !(text[whole + 4] && strchr(".,eE", text[whole + 4]));
}
