/* From a command line to a plan, for `run` and `plan` alike. */
#ifndef BENCH_CLI_PLANNING_H
#define BENCH_CLI_PLANNING_H

#include "bench/cli/options.h"
#include "bench/plan/plan.h"

/* Starts as {0}. The caller frees it even after a failure. */
struct planning {
    struct selection flags;
    struct suite suite; /* without a name if there is none */
    struct catalog catalog;
    struct topology topology;
    unsigned shard_index, shard_count; /* 0 without --shard */
    struct plan plan;
    struct error nothing_runs; /* why no case of the whole plan can run, or "" */
};

/* Planning takes two steps, so that `run` can start its runner between them, while the process is
 * still small. */
bool planning_load(struct planning *planning, const struct invocation *invocation,
                   struct error *error);
bool planning_build(struct planning *planning, struct error *error);
/* Fails if every case is skipped. One shard may well have nothing to do. */
bool planning_can_measure(const struct planning *planning, struct error *error);
void planning_free(struct planning *planning);

/* Appends "84 cases (3 skipped), 15 rounds, about 27 s". */
void planning_describe(const struct planning *planning, struct text *out);

#endif
