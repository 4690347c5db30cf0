/* What the threads of one execution do with the lock, and on what machine. */
#ifndef BENCH_CHECK_EXPLORE_SCRIPT_H
#define BENCH_CHECK_EXPLORE_SCRIPT_H

#include "bench/check/explore/schedule.h"
#include "bench/check/explore/weak.h"

enum { SCRIPT_THREADS = WEAK_THREADS - 1, SCRIPT_LOCKS = 3, SCRIPT_ACTIONS = 24 };

enum verb { VERB_ACQUIRE, VERB_TRY, VERB_SHARE, VERB_RELEASE, VERB_NOTHING };

struct script {
    const struct ls_lock_ops *ops;
    struct ls_config config;
    unsigned lock_count;
    bool frees;   /* the last holder frees the lock straight after its release */
    bool exits;   /* each thread frees its context and nodes as it ends */
    bool gathers; /* readers stay inside until the others have joined them, or a writer comes */
    struct role {
        uint32_t node;
        unsigned count;
        struct action {
            uint8_t verb, lock; /* releasing a lock that is not held does nothing */
        } actions[SCRIPT_ACTIONS];
    } roles[SCRIPT_THREADS];
    uint64_t schedule; /* its seed */
};

/* Settings that are at their initial values in `settings` are varied, and the rest are kept. */
struct script script_draw(const struct ls_lock_ops *ops, const uint64_t *settings, uint64_t seed);
/* How many times its threads acquire or try to. */
unsigned script_takes(const struct script *script);
/* Makes up to two things simpler, at random, and mostly draws a new schedule. */
void script_vary(struct script *script, const uint64_t *settings, uint64_t *random);
/* Takes threads and locks away, at random, until there are fewer than in `larger` and no more of
 * either. `larger` must have more than one thread or lock. */
void script_shrink(struct script *script, const struct script *larger, uint64_t *random);
/* The result is in machine.finding, which is CHECK_UNDECIDED if `init` refused. */
struct execution script_play(const struct script *script, struct limits limits);
/* What it adds to the length of an execution. A failure that needs no freeing is much the clearer,
 * and next to that, one with few threads and locks. */
uint64_t script_weight(const struct script *script, const uint64_t *settings);
/* Puts the script's threads, nodes and settings into words. */
void script_describe(const struct script *script, char *text, size_t size);

#endif
