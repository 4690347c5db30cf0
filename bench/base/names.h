/* Matching the names that people type, and suggesting one when nothing matches. */
#ifndef BENCH_BASE_NAMES_H
#define BENCH_BASE_NAMES_H

#include "bench/base/error.h"

#include <stddef.h>

/* Whether two names are equal when letter case is ignored and `_` is read as `-`. */
bool name_equal(const char *a, const char *b);
/* The same string for all names that are equal. The caller frees it. */
char *name_folded(const char *name);
/* As name_equal, where `pattern` may hold the wildcards of a shell. */
bool name_matches(const char *pattern, const char *name);

/* Finds the nearest of the candidates offered. Starts as {.typed = ...}. */
struct suggestion {
    const char *typed;
    const char *best;
    size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *candidate);
/* Whether the best is worth suggesting: about half of what was typed is right. */
bool suggestion_is_near(const struct suggestion *suggestion);
/* Sets "unknown KIND 'typed'; did you mean 'best'?", or only its first half. */
void suggestion_report(const struct suggestion *suggestion, const char *kind, struct error *error);

/* Finds `typed` among `names`, which ends with NULL, or fails with a suggestion. */
bool name_choose(const char *typed, const char *const *names, const char *kind, size_t *index,
                 struct error *error);

/* The words for false and true, for name_choose. The index of a word is its truth value. */
extern const char *const truth_names[];

#endif
