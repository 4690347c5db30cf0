/* A set of keys in sorted chains, and the mix of operations on it: the core of `list` and `hash`.
 *
 * Keys come from a range of twice the set's size, and inserts are as likely as removes, so a set
 * that starts half full stays so. Each key has one node for life. Nothing is allocated while timed,
 * and whatever a broken lock does, every link leads to a node with a higher key, so walks end. */
#ifndef BENCH_WORKLOADS_SET_H
#define BENCH_WORKLOADS_SET_H

#include "bench/workloads/buckets.h"
#include "bench/workloads/draw.h"

/* A workload built on a set starts its parameters with these. */
enum { SET_SIZE, SET_UPDATES, SET_WRITERS, SET_PARAMETER_COUNT };
#define SET_USES (USES(SET_SIZE) | USES(SET_UPDATES) | USES(SET_WRITERS))
/* clang-format off */
#define SET_PARAMETERS(initial_size) \
    [SET_SIZE] = {"size", "the number of keys in the set; they are drawn from a range twice as large", \
                  .kind = PARAMETER_COUNT, initial_size, 1, 1e7}, \
    [SET_UPDATES] = {"updates", "the percentage of operations that insert or remove; the rest look up", \
                     .kind = PARAMETER_PERCENT, 20, 0, 100, \
                     .axis = "updates (% of operations)", .defines_operation = true}, \
    [SET_WRITERS] = {"writers", "the number of threads that only insert and remove; the others do the usual mix", \
                     .kind = PARAMETER_COUNT, 0, 0, 1e6}
/* clang-format on */

#define SET_VERIFIED                                                                               \
    "the keys are in order, and are exactly those that the successful inserts and removes should " \
    "leave"

/* A chain's head is a node too, whose key means nothing. */
struct set_node {
    struct set_node *next;
    uint32_t key;
};

/* What operations are chosen from. */
struct set_mix {
    struct zipf keys;
    struct chance updates;
    unsigned writers;
};

/* Never written while timed. */
struct set {
    struct buckets table;
    struct set_mix mix;
    struct set_node **nodes; /* by key */
    size_t node_lock_offset; /* 0 if nodes have no locks */
    uint64_t initial_fingerprint;
};

struct set_shape {
    uint32_t buckets, lock_count;
    double skew;
    bool lock_in_each_node;
};

enum set_action { SET_LOOK_UP, SET_INSERT, SET_REMOVE };

struct set_op {
    enum set_action action;
    uint32_t key;
    struct set_node *node; /* the key's, for an insert */
};

struct set_outcome {
    bool was_present;
    bool disturbed; /* the chain changed under the operation */
};

/* A thread's `local`. A fingerprint is the sum of set_key_print over some keys, modulo 2^64. */
struct set_tally {
    uint64_t hits, inserts, removes, failed_updates, disturbed, retries;
    uint64_t fingerprint; /* of the keys inserted, less that of those removed */
};

/* What a walk of the whole set finds. */
struct set_contents {
    uint64_t count, fingerprint;
};

/* These serve any structure that holds such a set. */
struct set_mix set_mix_new(const struct setup *setup, double skew);
struct set_tally set_sum_tallies(const struct setup *setup);
void set_verify_contents(struct set_contents found, uint64_t initial_fingerprint,
                         const struct setup *setup, struct verdict *verdict);
const char *set_unsuitable(const struct setup *setup);
void set_prepare(struct instance *instance, struct worker *worker);

struct instance *set_create(const struct setup *setup, struct set_shape shape);
/* Each operation holds its bucket's lock. */
void set_run_exclusive(struct instance *instance, struct worker *worker);
/* The same, but lookups take the shared side. */
void set_run_shared(struct instance *instance, struct worker *worker);
void set_verify(struct instance *instance, const struct setup *setup, struct verdict *verdict);

static inline struct set_node *set_head(const struct set *set, uint32_t bucket)
{
    return (struct set_node *)bucket_head(&set->table, bucket);
}

static inline struct ls_lock *set_node_lock(const struct set *set, struct set_node *node)
{
    return (struct ls_lock *)((char *)node + set->node_lock_offset);
}

static inline uint64_t set_key_print(uint32_t key)
{
    return random_mix(key + UINT64_C(1));
}

/* Carries out `op` where its key belongs: after `before`, whose successor is `at`. */
static inline struct set_outcome set_apply(struct set_op op, struct set_node *before,
                                           struct set_node *at, struct worker *worker)
{
    bool present = at && at->key == op.key;
    worker_inside(worker);
    /* This is what shows a reader-writer lock that lets a writer in beside a reader. */
    bool disturbed = *(struct set_node *volatile *)&before->next != at;
    if (op.action == SET_INSERT && !present) {
        op.node->next = at;
        before->next = op.node;
    } else if (op.action == SET_REMOVE && present) {
        before->next = at->next;
    }
    return (struct set_outcome){present, disturbed};
}

static inline struct set_op set_choose(const struct set_mix *mix, struct worker *worker)
{
    struct set_op op = {SET_LOOK_UP, zipf_draw(&mix->keys, &worker->random), NULL};
    if (worker->index < mix->writers || chance_draw(mix->updates, &worker->random))
        op.action = random_next(&worker->random) & 1 ? SET_INSERT : SET_REMOVE;
    return op;
}

static inline void set_count(struct set_tally *tally, struct set_op op, struct set_outcome outcome)
{
    tally->disturbed += outcome.disturbed;
    if (op.action == SET_LOOK_UP) {
        tally->hits += outcome.was_present;
    } else if (outcome.was_present == (op.action == SET_INSERT)) {
        tally->failed_updates++;
    } else if (op.action == SET_INSERT) {
        tally->inserts++;
        tally->fingerprint += set_key_print(op.key);
    } else {
        tally->removes++;
        tally->fingerprint -= set_key_print(op.key);
    }
}

/* The timed loop, inlined together with `perform`. Choosing and counting hold no lock. */
__attribute__((always_inline)) static inline void
set_run(const struct instance *instance, struct worker *worker,
        struct set_outcome (*perform)(const struct set *, struct set_op, struct worker *))
{
    const struct set *set = (const struct set *)instance;
    struct set_tally *tally = (struct set_tally *)worker->local;
    while (worker_running(worker)) {
        struct set_op op = set_choose(&set->mix, worker);
        if (op.action == SET_INSERT)
            op.node = set->nodes[op.key];
        set_count(tally, op, perform(set, op, worker));
        worker_finish_op(worker);
    }
}

#endif
