/* Which locks a group of cases runs. */
#ifndef BENCH_PLAN_GROUP_LOCKS_H
#define BENCH_PLAN_GROUP_LOCKS_H

#include "bench/plan/plan.h"

/* These two add the locks that a comma-separated list, or a key of a selection, stands for. */
bool choose_listed_locks(const struct catalog *catalog, const char *list,
                         struct lock_choices *locks, struct error *error);
bool choose_locks_of(const struct selection *source, enum key key, const struct catalog *catalog,
                     struct lock_choices *locks, struct error *error);

/* Locks on the command line replace those of a suite, unless the suite's cases are known bugs that
 * depend on their locks. */
bool choose_design_locks(const struct layers *layers, bool flags_narrow,
                         const struct catalog *catalog, struct plan_group *group,
                         struct error *error);
/* `native` is always the first lock of a program. `clusters` is the number of nodes that the locks
 * see. */
bool choose_program_locks(const struct layers *layers, unsigned clusters,
                          const struct catalog *catalog, struct plan_group *group,
                          struct error *error);

/* 1 for "native", 2 for "native#2", and 0 for any other name. */
unsigned names_native(const char *pattern);

#endif
