/* Which designs of which workloads a group of cases is about. */
#ifndef BENCH_PLAN_DESIGN_CHOICES_H
#define BENCH_PLAN_DESIGN_CHOICES_H

#include "bench/plan/layers.h"
#include "bench/workloads/workload.h"

struct design_choice {
    const struct workload *workload;
    const struct design *design;
};

/* Starts as {0}. The caller frees `items`. */
struct design_choices {
    struct design_choice *items;
    size_t count;
};

/* Adds a design unless it is there already. */
void design_choices_add(struct design_choices *design_choices, struct design_choice design_choice);
/* Chooses the designs that `workloads_from` and `designs_from` name. If no workload is named, it
 * takes the workloads that have the designs, or else the basic ones. If no design is named, it
 * takes all correct ones. */
bool design_choices_choose(struct design_choices *design_choices,
                           const struct selection *workloads_from,
                           const struct selection *designs_from, struct error *error);
/* Keeps the designs that match --workload and --design, where `flags` has those. */
void design_choices_narrow(struct design_choices *design_choices, const struct selection *flags);
/* Fails if `selection` sets a parameter that none of the workloads has. */
bool design_choices_check_parameters(const struct design_choices *design_choices,
                                     const struct selection *selection, struct error *error);
/* Whether one of the designs reads a parameter of that name. */
bool design_choices_read(const struct design_choices *design_choices, const char *parameter);

#endif
