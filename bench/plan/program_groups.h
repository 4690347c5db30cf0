/* The groups of a plan that run a program, and what flags and suite mean for them. */
#ifndef BENCH_PLAN_PROGRAM_GROUPS_H
#define BENCH_PLAN_PROGRAM_GROUPS_H

#include "bench/plan/plan.h"

/* Sets the program of the plan's group `index`, if `layers` give it one. */
bool program_group_resolve(struct plan *plan, size_t index, const struct layers *layers,
                           struct error *error);
/* Once all are resolved: tells apart those of one name, and checks that flags found a program. */
bool program_groups_finish(struct plan *plan, const struct selection *flags, struct error *error);

/* Whether --workload and --design leave the group in. */
bool program_group_is_wanted(const struct plan_group *group, const struct selection *flags);
bool program_group_lay_out(struct plan_group *group, const struct layers *layers,
                           const struct topology *topology, struct error *error);

/* The flags as the other groups see them. Starts as {0}. */
struct design_flags {
    struct selection selection; /* without the names that only programs answer to */
    bool leave_none;            /* those were all the names of some flag */
};

struct design_flags design_flags_of(const struct selection *flags, const struct plan *plan);
void design_flags_free(struct design_flags *flags);

#endif
