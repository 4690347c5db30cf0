/* The groups of a plan that run a program, and what flags and suite mean for them. */
#ifndef BENCH_PLAN_PROGRAM_GROUPS_H
#define BENCH_PLAN_PROGRAM_GROUPS_H

#include "bench/plan/plan.h"

/* Sets the program of the plan's group `index`, if `layers` give it one. */
bool program_group_resolve(struct plan *plan, size_t index, const struct layers *layers,
                           struct error *error);
/* Call this once all groups are resolved. It tells apart programs of the same name, and checks that
 * flags for a program found one. */
bool program_groups_finish(struct plan *plan, const struct selection *flags, struct error *error);

/* Whether --workload and --design leave the group in. */
bool program_group_is_wanted(const struct plan_group *group, const struct selection *flags);
bool program_group_lay_out(struct plan_group *group, const struct layers *layers,
                           const struct topology *topology, struct error *error);

/* The flags as the groups without a program see them. Starts as {0}. */
struct design_flags {
    struct selection selection; /* without the names that match only programs */
    bool leave_none;            /* some flag named only programs, so no design is left */
};

struct design_flags design_flags_of(const struct selection *flags, const struct plan *plan);
void design_flags_free(struct design_flags *flags);

#endif
