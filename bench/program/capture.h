/* A program's own figure: finding it in a line of output, and reading it as a number. */
#ifndef BENCH_PROGRAM_CAPTURE_H
#define BENCH_PROGRAM_CAPTURE_H

#include "bench/base/text.h"

#include <regex.h>

/* A POSIX extended regular expression, in which \d is a digit too. regfree frees it. */
bool capture_compile(regex_t *pattern, const char *expression, struct error *error);

/* Starts as {0}. Both texts are cut short if they are long. */
struct capture {
    bool found;
    char captured[64]; /* by the first group that took part, or else the whole match */
    char line[200];
};

/* Replaces `match` with the last one in `bytes`, if there is any. It looks at one line at a time.
 */
void capture_search(const regex_t *pattern, const char *bytes, size_t count, struct capture *match);

/* A rate, or a time in seconds: 1234.5, 1,234,567, 1.2e6, 12k, 250ms. Zero is an error. */
bool capture_read(const struct capture *match, bool is_time, double *figure, struct error *error);

#endif
