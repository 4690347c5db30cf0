#include "bench/analysis/blocks.h"

#include "bench/analysis/groups.h"
#include "bench/store/record.h"

#include <stdlib.h>
#include <string.h>

/* Numbers the groups from 0 in the order of their first cases, and returns how many there are. */
static unsigned number(const struct results *planned, struct cases cases, unsigned parts,
                       unsigned *numbers)
{
    cases_sort(cases, parts);
    for (struct cases group = {0}; cases_next_group(cases, parts, &group);)
        for (size_t i = 0; i < group.count; i++)
            numbers[group.items[i].result - planned->cases] =
                (unsigned)(group.items->result - planned->cases);
    unsigned count = 0;
    for (size_t i = 0; i < cases.count; i++)
        numbers[i] = numbers[i] == i ? count++ : numbers[numbers[i]];
    return count;
}

void blocks_number(struct plan *plan)
{
    struct results planned = {.cases = NEW(struct result_case, plan->case_count),
                              .case_count = plan->case_count};
    for (size_t i = 0; i < plan->case_count; i++) {
        struct result_case *result = &planned.cases[i];
        *result = record_planned(&plan->cases[i]);
        if (strcmp(result->placement, PLACEMENT_LISTED) != 0) { /* they would be most of a plan */
            free(result->cpus);
            result->cpus = NULL;
        }
    }
    struct cases cases = cases_of(&planned);
    unsigned *blocks = NEW(unsigned, plan->case_count),
             *scenarios = NEW(unsigned, plan->case_count);
    plan->scenario_count = number(&planned, cases, BY_SCENARIO, scenarios);
    plan->block_count = number(&planned, cases, BY_BLOCK, blocks);
    for (size_t i = 0; i < plan->case_count; i++) {
        plan->cases[i].block = blocks[i];
        plan->cases[i].scenario = scenarios[i];
    }
    free(blocks);
    free(scenarios);
    cases_free(&cases);
    results_free(&planned);
}
