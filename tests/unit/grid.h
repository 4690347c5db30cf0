/* Results of one workload, built case by case. */
#ifndef TESTS_UNIT_GRID_H
#define TESTS_UNIT_GRID_H

#include "tests/unit/synthetic.h"

#include <string.h>

static inline struct results grid_new(void)
{
    struct results results = {.complete = true, .origin_count = 1};
    *APPEND(results.runs, results.run_count) =
        (struct result_run){memory_copy_string("test"), 0, json_object(), json_object()};
    return results;
}

/* The pointer is good until the next case is added. */
static inline struct result_case *grid_add(struct results *results, const char *design,
                                           const char *lock, unsigned threads,
                                           const struct synthetic *sample)
{
    size_t rounds = sample->result.trial_count;
    struct result_case *result = APPEND(results->cases, results->case_count);
    *result = (struct result_case){.workload = memory_copy_string("w"),
                                   .design = memory_copy_string(design),
                                   .lock = memory_copy_string(lock),
                                   .placement = memory_copy_string(""),
                                   .threads = threads,
                                   .trials = NEW(struct trial, rounds),
                                   .trial_count = rounds};
    memcpy(result->trials, sample->trials, rounds * sizeof *result->trials);
    return result;
}

#endif
