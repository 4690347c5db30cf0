/* The cross product of one group, added to a plan. */
#ifndef BENCH_PLAN_EXPAND_H
#define BENCH_PLAN_EXPAND_H

#include "bench/plan/design_choices.h"
#include "bench/plan/plan.h"

#include <jansson.h>

/* The state that is kept while a plan is built. Its JSON objects map keys to numbers. */
struct expansion {
    struct plan *plan;
    const struct topology *topology;
    json_t *cases;
    bool counting;    /* a first pass adds nothing, so that too large a plan is refused at once */
    double attempted; /* cases so far, repeats included */
};

/* A case that the plan has already is not added again, but gets the longer of the two durations. */
bool expand_group(struct expansion *expansion, const struct layers *layers,
                  const struct design_choices *design_choices, const struct plan_group *group,
                  struct error *error);

/* Likewise for a group that runs a program. */
bool expand_program(struct expansion *expansion, const struct layers *layers,
                    const struct plan_group *group, struct error *error);

#endif
