/* A program's own figure: finding it in a line of output, and reading it as a number. */
#ifndef BENCH_PROGRAM_CAPTURE_H
#define BENCH_PROGRAM_CAPTURE_H

#include "bench/base/text.h"

#include <regex.h>

/* A POSIX extended regular expression, in which \d is a digit too. regfree frees it. */
bool capture_compile(regex_t *pattern, const char *expression, struct error *error);
/* Returns `expression` with `group` in the place of its first group, or NULL if it has none. The
 * caller frees it. */
char *capture_replace_group(const char *expression, const char *group);

/* Starts as {0}. The texts have no colour codes, and are cut short if they are long. */
struct capture {
    bool found;
    char captured[64]; /* by the first group that took part, or else the whole match */
    char line[200];
    /* What stands on either side of `captured`, and how many of those bytes the pattern matched. */
    char before[32], after[32];
    size_t matched_before, matched_after;
};

/* Replaces `match` with the last one in `bytes`, if there is any. It looks at one line at a time.
 */
void capture_search(const regex_t *pattern, const char *bytes, size_t count, struct capture *match);

enum reading {
    READING_OK,
    READING_CUT,    /* the capture is only a part of a number, which is the pattern's fault */
    READING_INVALID /* it is no number of the kind asked for, or zero */
};

/* Reads a rate (1234.5, 1,234,567, 1.2e6, 12k) or a time in seconds (250ms, 2.5 seconds, 1m7.5s,
 * 01:02.5). A unit that follows the capture counts too. The error for a cut number offers a better
 * `expression`. */
enum reading capture_read(const struct capture *match, const char *expression, bool is_time,
                          double *figure, struct error *error);
/* Whether the capture is like 1.234 or 1,234, which locales read in two ways. */
bool capture_is_ambiguous(const struct capture *match);

#endif
