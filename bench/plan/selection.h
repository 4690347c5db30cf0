/* What a command line or a part of a suite asks for. Flags and suite keys have the same names and
 * go through the same parser. Names of locks, workloads and parameters are checked later, by
 * whoever knows which there are. */
#ifndef BENCH_PLAN_SELECTION_H
#define BENCH_PLAN_SELECTION_H

#include "bench/base/rule.h"
#include "bench/plan/program.h"

#include <stdint.h>

enum key {
    KEY_WORKLOAD,
    KEY_DESIGN,
    KEY_LOCK,
    KEY_OPTIONAL_LOCK,
    KEY_RWLOCK,
    KEY_THREADS,
    KEY_PLACEMENT,
    KEY_CPUS,
    KEY_INSIDE,
    KEY_OUTSIDE,
    KEY_SPREAD,
    KEY_RATE,
    KEY_SET,
    KEY_OPS,
    /* Each key from here on takes one value, not a list. */
    KEY_DURATION,
    KEY_WARMUP,
    KEY_TIMEOUT,
    KEY_LATENCY,
    /* Each key from here on applies to the whole run. */
    KEY_MEMORY,
    KEY_CLUSTER,
    KEY_ROUNDS,
    KEY_PRECISION,
    KEY_BUDGET,
    KEY_SEED,
    KEY_COUNT
};

#define FIRST_SINGLE_KEY KEY_DURATION
#define FIRST_RUN_KEY KEY_MEMORY

extern const struct key_row {
    const char *name;
    struct rule rule;
} key_rows[KEY_COUNT];

static inline uint64_t key_default(enum key key)
{
    return (uint64_t)key_rows[key].rule.initial;
}

/* One item of a list. Which fields count depends on the key. */
struct item {
    char *text;      /* as typed */
    char *parameter; /* for KEY_SET, the parameter that `text` is a value of */
    /* A time in ns, a count or an enum's value. For threads and cpus, it is the start of a
     * range. */
    uint64_t number;
    uint64_t last; /* the end of that range */
    double factor; /* precision: the fraction; threads: the 4 of 4x */
    bool word;     /* threads: "auto" or "fit"; cpus: "pairs" */
    bool fits;     /* threads: "fit", which leaves out counts above the CPUs */
};

struct items {
    struct item *items;
    size_t count;
};

/* Starts as {0}. */
struct selection {
    char *place; /* "suite.json: cases[2]", for errors; NULL for the command line */
    struct items of[KEY_COUNT];
    struct program program;
};

/* Adds a comma-separated list, or one value. For KEY_SET: "size=10,100,updates=5". */
bool selection_add(struct selection *selection, enum key key, const char *text,
                   struct error *error);
/* Fails if it has keys that exclude each other. */
bool selection_check(const struct selection *selection, struct error *error);
/* Prefixes an error with the place where its cause was written, and returns false. */
bool selection_blame(const struct selection *selection, enum key key, struct error *error);
void selection_free(struct selection *selection);

static inline bool selection_has(const struct selection *selection, enum key key)
{
    return selection->of[key].count > 0;
}

/* Splits a list of locks at its commas. Settings may have lists of their own, so that
 * two-phase:spin=1us,2us is two locks. It stops soon after MAX_LIST_ITEMS. */
void lock_list_split(struct strings *locks, const char *text);

/* The thread count that an item like 4x stands for. */
uint64_t item_scaled_threads(const struct item *item, double cpus);

#endif
