#include "bench/analysis/blocks.h"

#include "bench/analysis/groups.h"
#include "bench/store/record.h"

#include <stdlib.h>
#include <string.h>

/* Numbers the groups from 0 in the order of their first cases, and returns how many there are. */
static unsigned number(const struct results *planned, struct lineup lineup, unsigned parts,
                       unsigned *numbers)
{
    lineup_sort(lineup, parts);
    for (struct lineup group = {0}; lineup_next(lineup, parts, &group);)
        for (size_t i = 0; i < group.count; i++)
            numbers[group.items[i].result - planned->cases] =
                (unsigned)(group.items->result - planned->cases);
    unsigned count = 0;
    for (size_t i = 0; i < lineup.count; i++)
        numbers[i] = numbers[i] == i ? count++ : numbers[numbers[i]];
    return count;
}

void heats_number(struct plan *plan)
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
    struct lineup lineup = lineup_of(&planned);
    unsigned *heats = NEW(unsigned, plan->case_count), *curves = NEW(unsigned, plan->case_count);
    plan->curve_count = number(&planned, lineup, BY_SCENARIO, curves);
    plan->heat_count = number(&planned, lineup, BY_CONTEST, heats);
    for (size_t i = 0; i < plan->case_count; i++) {
        plan->cases[i].heat = heats[i];
        plan->cases[i].curve = curves[i];
    }
    free(heats);
    free(curves);
    lineup_free(&lineup);
    results_free(&planned);
}
