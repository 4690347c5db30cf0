#include "bench/base/names.h"

#include "bench/base/text.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

/* Longer names are compared by their beginnings. */
#define COMPARED_LENGTH 48

static char fold(char c)
{
    return (char)(c == '_' ? '-' : tolower((unsigned char)c));
}

bool name_equal(const char *a, const char *b)
{
    for (; fold(*a) == fold(*b); a++, b++)
        if (!*a)
            return true;
    return false;
}

char *name_folded(const char *name)
{
    char *copy = memory_copy_string(name);
    for (char *at = copy; *at; at++)
        *at = fold(*at);
    return copy;
}

bool name_matches(const char *pattern, const char *name)
{
    if (name_equal(pattern, name))
        return true;
    if (!strpbrk(pattern, "*?["))
        return false;
    char *folded_pattern = name_folded(pattern), *folded_name = name_folded(name);
    bool matches = fnmatch(folded_pattern, folded_name, 0) == 0;
    free(folded_pattern);
    free(folded_name);
    return matches;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, substitutions and swaps of neighbours (Damerau, CACM 1964). */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, COMPARED_LENGTH), columns = strnlen(b, COMPARED_LENGTH);
    size_t cost[COMPARED_LENGTH + 1][COMPARED_LENGTH + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
                                  cost[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
            if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
                fold(a[i - 2]) == fold(b[j - 1]))
                best = smaller(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[rows][columns];
}

const char *const truth_names[] = {"false", "true", NULL};

/* People use these other words for our names, and no correction of spelling would find them. */
static const struct {
    const char *name, *others;
} synonyms[] = {
    {"threads", " j n jobs nthreads num-threads thread-count workers concurrency cores parallel "},
    {"duration", " d time seconds runtime length "},
    {"format", " f output-format "},
    {"rounds", " r runs repeat repeats repetitions reps samples "},
    {"ops", " iterations iters operations count loops "},
    {"output", " out outfile output-file file save "},
    {"details", " v verbose all "},
    {"quiet", " silent "},
    {"force", " overwrite "},
    {"inside", " hold critical critical-section cs work "},
    {"outside", " gap think parallel-section ncs delay "},
    {"cpus", " affinity pin cpu-list "},
    {"set", " param params parameter "},
    {"run", " bench benchmark measure race start "},
    {"show", " print view cat results export "},
    {"compare", " diff "},
    {"check", " test verify "},
    {"plot", " graph chart draw "},
    {"profile", " record trace top "},
    {"list", " ls locks "},
    {"pthread-mutex",
     " mutex pthread pthreads posix glibc std-mutex std::mutex pthread-mutex-t default "},
    {"spin", " spinlock spinlocks spin-lock spinning "},
    {"rw", " rwlock rwlocks rw-lock reader-writer shared-mutex "},
    {"tas", " test-and-set "},
    {"ttas", " tatas test-and-test-and-set "},
    {"pthread-adaptive", " adaptive "},
    {"buffer", " producer-consumer producers-consumers prodcons bounded-buffer channel ring "},
    {"hash", " hashtable hash-table hashmap hash-map map table "},
    {"list", " linked-list "},
    {"tree", " btree b-tree "},
    {"queue", " fifo "},
    {"transfer", " bank transactions "},
    {"philosophers", " dining dining-philosophers "},
    {"pingpong", " ping-pong "},
    {"records", " readers-writers reader-writer "},
    {"hand-over-hand", " lock-coupling "},
    {"single", " global coarse coarse-grained "},
    {"sloppy", " approximate per-cpu "},
};

static bool is_synonym(const char *typed, const char *name)
{
    char *folded = name_folded(typed), *padded = text_format(" %s ", folded);
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        found |= strcmp(synonyms[i].name, name) == 0 && strstr(synonyms[i].others, padded);
    free(padded);
    free(folded);
    return found;
}

void suggestion_offer(struct suggestion *suggestion, const char *candidate)
{
    /* The distance is counted in half edits, so that a part of a name, such as "mutex", ranks
     * between one typing slip and two. */
    size_t distance = 2 * edit_distance(suggestion->typed, candidate);
    if (strlen(suggestion->typed) >= 3 && strcasestr(candidate, suggestion->typed))
        distance = smaller(distance, 3);
    if (distance > 0 && is_synonym(suggestion->typed, candidate))
        distance = 1;
    if (!suggestion->best || distance < suggestion->distance) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

bool suggestion_is_near(const struct suggestion *suggestion)
{
    size_t length = strnlen(suggestion->typed, COMPARED_LENGTH);
    return suggestion->best && suggestion->distance <= length + 1;
}

void suggestion_report(const struct suggestion *suggestion, const char *kind, struct error *error)
{
    if (suggestion_is_near(suggestion))
        error_set(error, "unknown %s '%.200s'; did you mean '%s'?", kind, suggestion->typed,
                  suggestion->best);
    else
        error_set(error, "unknown %s '%.200s'", kind, suggestion->typed);
}

bool name_choose(const char *typed, const char *const *names, const char *kind, size_t *index,
                 struct error *error)
{
    for (size_t i = 0; names[i]; i++) {
        if (name_equal(typed, names[i])) {
            *index = i;
            return true;
        }
    }
    struct suggestion suggestion = {.typed = typed};
    for (size_t i = 0; names[i]; i++)
        suggestion_offer(&suggestion, names[i]);
    suggestion_report(&suggestion, kind, error);
    for (size_t i = 0; !suggestion_is_near(&suggestion) && names[i]; i++)
        error_set(error, "%s%s%s", error->message, i ? ", " : "; there are: ", names[i]);
    return false;
}
