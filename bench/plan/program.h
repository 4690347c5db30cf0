/* An unmodified program as a workload: what a command line or a part of a suite says about it. */
#ifndef BENCH_PLAN_PROGRAM_H
#define BENCH_PLAN_PROGRAM_H

#include "bench/base/text.h"

#include <jansson.h>

#define PROGRAM_WORKLOAD "program"
#define PROGRAM_THREADS "{threads}"

/* Flags and suite keys have these names. */
enum program_key {
    PROGRAM_PATTERN,
    PROGRAM_FIGURE_IS,
    PROGRAM_PREPARE,
    PROGRAM_CLIENT,
    PROGRAM_SAME_OUTPUT,
    PROGRAM_WORK_IS,
    PROGRAM_KEY_COUNT
};

/* Indexed by enum program_key; ends with NULL. */
extern const char *const program_key_names[];

/* The values of PROGRAM_WORK_IS: "total" and "per-thread". Ends with NULL. */
extern const char *const work_names[];

/* Starts as {0}. In a selection it owns its strings; in a plan it borrows them from there. */
struct program {
    struct strings command;
    char *of[PROGRAM_KEY_COUNT]; /* NULL if not given */
    char *label;                 /* the "name" of a suite's entry, or NULL */
};

bool program_set(struct program *program, enum program_key key, const char *text,
                 struct error *error);
void program_free(struct program *program);

/* The base name of its file. */
const char *program_name(const struct program *program);
bool program_figure_is_time(const struct program *program);
bool program_wants_same_output(const struct program *program);
bool program_takes_threads(const struct program *program);
/* `text` with the count in place of PROGRAM_THREADS, for the caller to free; NULL for NULL. */
char *program_fill(const char *text, unsigned threads);

bool program_equal(const struct program *a, const struct program *b);
/* As a suite would have it. */
json_t *program_to_json(const struct program *program);

#endif
